"""A table view that works like a spreadsheet."""
