"""The fault models: each numbers a circuit's faults, and says when they are excited."""
