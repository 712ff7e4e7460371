"""Giving depots and stations their positions."""
