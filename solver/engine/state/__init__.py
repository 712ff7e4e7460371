"""The plan that one worker changes, and how a change is made and undone."""
