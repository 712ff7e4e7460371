"""A bound for days whose trips are too many to list: only those that would lower the linear program are sought."""
