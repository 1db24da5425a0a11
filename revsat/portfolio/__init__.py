"""A run: its stages, the best set and bound so far, and the sharing of cores among engines."""
