"""The model's parameters, from counts and records."""
