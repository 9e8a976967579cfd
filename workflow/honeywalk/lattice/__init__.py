"""Junctions, ports and the kinds of arena."""
