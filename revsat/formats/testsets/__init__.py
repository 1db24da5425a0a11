"""The formats of test sets: test files, tables and JSON results."""
