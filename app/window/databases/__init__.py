"""Choosing a database, backing it up, and recovering from damage and conflicts."""
