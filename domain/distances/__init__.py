"""Checks of the table of distances, and changes to it."""
