"""Widgets, colours and formats that several screens use."""
