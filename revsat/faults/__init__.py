"""Fault models, coverage and fault injection."""
