"""The model against the observed captures."""
