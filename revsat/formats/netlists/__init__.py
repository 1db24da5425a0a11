"""Circuits written as conventional logic, for other test generators and for simulators."""
