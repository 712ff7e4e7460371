"""Readers of Excel and OpenDocument files."""
