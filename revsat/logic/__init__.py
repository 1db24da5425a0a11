"""What engines compute on: bit arrays, cubes, netlists and CNF, and the task that they make."""
