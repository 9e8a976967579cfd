"""Walkers, their transition matrices and their random paths."""
