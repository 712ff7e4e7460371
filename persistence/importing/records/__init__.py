"""Reads a sheet's rows as records of our tables, once its layout is known."""
