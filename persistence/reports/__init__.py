"""Reads what a report needs from the database, and writes the report as a workbook."""
