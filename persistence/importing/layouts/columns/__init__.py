"""Recognises the columns of each kind of list by their cells."""
