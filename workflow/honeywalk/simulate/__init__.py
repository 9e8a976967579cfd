"""Simulated trials with a known truth."""
