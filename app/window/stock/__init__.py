"""The Stock screen: every tank's level, and what is forecast for it."""
