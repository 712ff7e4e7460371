"""The annealing, and the Python that runs it on several threads."""
