"""Closing the day: entering what the drivers wrote on their sheets."""
