"""Edits in the tables, and what the tables show or suggest."""
