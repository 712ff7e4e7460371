"""Where depots and stations are, and the distances between them."""
