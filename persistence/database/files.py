"""Recognises a database file."""

from persistence.database.sqlite import is_database, is_marked_ours

__all__ = ["is_database", "is_marked_ours"]
