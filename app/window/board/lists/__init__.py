"""The board's lists: the trips, and what needs attention."""
