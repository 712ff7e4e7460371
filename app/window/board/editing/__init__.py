"""Changing the shown plan: by menu, by dragging, and by replanning."""
