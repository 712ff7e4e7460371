"""Writes laid-out pages to files."""
