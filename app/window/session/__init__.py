"""The open database and plan, saving, undo, and background tasks."""
