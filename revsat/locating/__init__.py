"""Fault-locating sets: vectors whose responses tell apart all faults that any vectors can.

`faults` says what the faults are, `grading` sorts them into classes, `pairs` makes a problem of
telling the classes apart (`tabled` for few inputs, with `confusable` to say where to begin), and
`smallest` has the portfolio solve it. `bounds` has those that take no search, and `dictionary`
writes the table from responses to faults.
"""
