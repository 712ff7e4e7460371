"""A problem as arrays of records."""
