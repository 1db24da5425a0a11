"""Circuits and faults as CNF, and as Z3 terms."""
