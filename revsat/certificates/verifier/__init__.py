"""Certificates: what they hold, and the verifier.

No module here imports an engine or a solver, or the signals and cubes that the engines work on.
Only the package `making` does, and nothing that it makes is trusted.

A stored proof refers to faults and variables by number. So version 1 of the format fixes the order
of `subject.py`, the rules of `logic.py` and the clauses of `formulas.py`, and with them the
operations by which a gate or a fault's effect changes a state.
"""
