"""Minimal test sets for reversible logic circuits, with proofs."""
