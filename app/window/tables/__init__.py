"""The screens on which the stored tables are kept."""
