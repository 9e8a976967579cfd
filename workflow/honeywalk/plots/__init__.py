"""Figures. No other package imports matplotlib."""
