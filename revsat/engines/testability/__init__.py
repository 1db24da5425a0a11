"""A vector for each fault, or the proof that there is none."""
