"""The map: places and routes over coasts, borders and towns."""
