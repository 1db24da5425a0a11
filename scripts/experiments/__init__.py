"""The paper's experiments, repeated. Run each with `python -m`, from the root."""
