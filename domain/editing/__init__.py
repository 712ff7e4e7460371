"""Changes to a plan by hand: moves, locks and best places."""
