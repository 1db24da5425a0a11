"""The formats of test sets: test files, tables, printed results and JSON."""
