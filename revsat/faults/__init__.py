"""What a fault is and does, fault simulation, and the way from faults to a task."""
