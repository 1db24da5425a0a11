"""Proving or refuting claims about the fault-free circuit. Start reading at `run.py`."""
