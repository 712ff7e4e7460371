"""The widgets in which cells and rows are edited."""
