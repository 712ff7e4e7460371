"""Each table's columns, described once for import, export, the template, storage and the window."""
