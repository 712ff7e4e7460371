"""Route sheets: what they say, and how that is laid out."""
