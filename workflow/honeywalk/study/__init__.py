"""A study folder, checked once, as typed objects."""
