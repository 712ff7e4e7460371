"""A database on a PostgreSQL server. Only `driver` needs psycopg, and only `passwords` the keyring."""
