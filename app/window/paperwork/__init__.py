"""Choosing, previewing, printing and saving the paperwork."""
