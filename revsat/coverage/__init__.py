"""Fault coverage: its curve, a budget of vectors, and topping up a set."""
