"""The exact checks of a changed shift."""
