"""Finds positions from addresses, with no network."""
