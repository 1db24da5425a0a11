"""What a fault is and does, the plain checker, and the way from faults to a task."""
