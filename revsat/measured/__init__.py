"""Test generation for circuits that measure: a vector gives the inputs, and chance the outcomes."""
