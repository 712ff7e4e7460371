"""Making plans, comparing them, and keeping the one on the board."""
