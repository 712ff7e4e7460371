"""The dispatch board: linked views of one plan, and the means to change it."""
