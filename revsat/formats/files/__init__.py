"""Any file: decoding it within the limits, naming a place in it, and writing it whole."""
