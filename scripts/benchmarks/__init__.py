"""The measurements behind the manual's figures. Run each with `python -m`, from the root."""
