"""Convolutions of sequences that start at step 0, such as the distribution of a sum of two times."""

import numpy as np

from honeywalk.arrays import FloatArray


def convolve(first: FloatArray, second: FloatArray) -> FloatArray:
    """Every step of `first`, by Fourier transform. The error is a rounding of the largest value."""
    from scipy.fft import irfft, next_fast_len, rfft

    size = next_fast_len(len(first) + len(second) - 1, real=True)
    return np.maximum(irfft(rfft(first, size) * rfft(second, size), size)[: len(first)], 0)


def log_convolution_at_end(log_first: FloatArray, log_second: FloatArray) -> float:
    """The log of the last step alone, from logs of equal length. It is exact however small it is."""
    return float(np.logaddexp.reduce(log_first + log_second[::-1]))
