"""Importing in the window: a preview that the user can correct before anything is stored."""
