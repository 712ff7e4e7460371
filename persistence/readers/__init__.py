"""Reads the cells of spreadsheets, text files and web pages, without interpreting them."""
