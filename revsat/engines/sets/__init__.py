"""Engines that find small sets, and prove nothing."""
