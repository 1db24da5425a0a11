"""The claims of each statement. Every module here needs Z3."""
