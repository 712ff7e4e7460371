"""Readers of CSV files and web pages."""
