"""The planning rules: the evaluator, and why an order is unserved."""
