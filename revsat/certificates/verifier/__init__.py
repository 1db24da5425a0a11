"""All that is trusted: what a certificate holds, and the check of each of its claims.

`verdict.py` lists the checks. No module here imports an engine or a solver, or the signals and
cubes that the engines work on.

A stored proof refers to faults and variables by number. So the format fixes the order of
`subject.py`, the rules of `logic.py` and the clauses of `formulas.py` and `choices.py`, and with
them the operations by which a gate or a fault's effect changes a state.
"""
