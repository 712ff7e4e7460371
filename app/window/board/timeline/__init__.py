"""The timeline: a row for each shift, with its work laid out along the hours of its day."""
