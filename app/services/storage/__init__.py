"""Choosing, opening and sharing a database."""
