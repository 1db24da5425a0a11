"""The claims that make up each of the paper's statements."""
