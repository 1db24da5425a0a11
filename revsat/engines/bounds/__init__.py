"""Engines that prove lower bounds. The exact ones find sets too."""
