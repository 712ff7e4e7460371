"""Joins two people's changes to the tables. It knows nothing of a database."""
