"""The database. `store` is the way in, `models` are its tables, and only `sqlite` knows which engine it runs on."""
