"""The manual's reference, which is generated from the docstrings and the schemas."""
