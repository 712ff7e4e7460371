"""The database. `store` is the way in, `models` are its tables, and only `sqlite` and `server` know the engines."""
