"""The public functions, one module for each job, and the results that they return."""
