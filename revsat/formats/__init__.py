"""One module a file format. Knows circuits and vectors, nothing of faults or solvers."""
