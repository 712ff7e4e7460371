"""One file for each family of rules. docs/rules.md has their numbers.

A check yields a violation for each breach, and the evaluator adds the tanker, the date and the trip.
"""
