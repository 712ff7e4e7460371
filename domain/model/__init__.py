"""The dispatcher's things as frozen dataclasses: the tables, the problem and the plan."""
