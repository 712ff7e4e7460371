"""A plan after it is made: releasing it, comparing it, and keeping it up to date with the data."""
