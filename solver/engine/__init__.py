"""Simulated annealing over ruin and recreate, compiled by Numba. docs/engine.md is the tour."""
