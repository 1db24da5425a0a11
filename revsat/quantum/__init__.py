"""Quantum gates, and the blocks in which they act as classical ones."""
