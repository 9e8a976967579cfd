"""Survival curves, calibration, convolution, resampling and tests. Nothing here knows about ants."""
