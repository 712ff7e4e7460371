"""Choosing a database, backing it up, and getting out of trouble with it."""
