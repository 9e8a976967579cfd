"""The figures of the theory, drawn from its tables."""
