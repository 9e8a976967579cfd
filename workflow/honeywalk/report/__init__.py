"""A study's page, with every sentence computed from its numbers."""
