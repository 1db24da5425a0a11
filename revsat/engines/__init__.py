"""The methods that find sets and bounds for a task. None of them is trusted."""
