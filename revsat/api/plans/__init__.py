"""From a caller's arguments to the `Plan` of what is tested, and from that to a problem."""
