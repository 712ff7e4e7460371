"""Checks incoming records against the stored tables, and merges the two."""
