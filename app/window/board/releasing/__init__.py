"""Drafts, releasing, and marking and carrying orders."""
