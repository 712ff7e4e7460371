"""What `Store` reads and writes, within a session that it owns."""
