"""Convolutions of sequences that start at step 0, such as the distribution of a sum of two times."""

import numpy as np

from honeywalk.arrays import BoolArray, FloatArray, IntArray

# A transform's value has nine digits or more if it is at least this share of the product of the two norms.
TRUSTED = 1e-6
# A transform costs about as much as this many plain sums over its length.
SUMS_PER_TRANSFORM = 150


def convolve(first: FloatArray, second: FloatArray) -> FloatArray:
    """Every step of `first`, by Fourier transform. The error is a rounding of the largest value."""
    from scipy.fft import irfft, next_fast_len, rfft

    size = next_fast_len(len(first) + len(second) - 1, real=True)
    return np.maximum(irfft(rfft(first, size) * rfft(second, size), size)[: len(first)], 0)


def convolve_at(
    first: FloatArray, second: FloatArray, steps: IntArray, plus: FloatArray | float = 0.0
) -> FloatArray:
    """The convolution of two sequences with no negative values at rising steps, each right in its own digits.

    Values of `first` that differ much in size are taken apart, so that the large do not drown the small.
    `plus` is added to the result, and saves work where it outweighs the convolution.
    """
    result = np.zeros(len(steps)) + plus
    while first.any():
        large = first >= first.max() * TRUSTED
        result += _to_leading_digits(first * large, second, steps, result)
        first = first * ~large
    return result


def _to_leading_digits(
    first: FloatArray, second: FloatArray, steps: IntArray, known: FloatArray
) -> FloatArray:
    """The convolution at these steps, to within the last digits of its sum with `known`.

    Steps that a transform leaves in doubt are done again, from only those values that can reach them.
    """
    result = np.zeros(len(steps))
    if not steps.size:
        return result
    for _ in range(2):
        reach = np.flatnonzero(second[: max(steps[-1] + 1, 0)])
        begin = max(steps[0] - reach[-1], 0) if reach.size else len(first)
        used = begin + np.flatnonzero(first[begin : steps[-1] - reach[0] + 1]) if reach.size else reach
        if not used.size:
            return result
        first, second, steps = second, first[used[0] : used[-1] + 1], steps - used[0]
    inside = np.flatnonzero((steps >= 0) & (steps < len(first) + len(second) - 1))
    steps, known = steps[inside], known[inside]
    if (
        len(steps) * min(len(first), len(second)) <= SUMS_PER_TRANSFORM * (len(first) + len(second))
        and len(steps) <= 4 * SUMS_PER_TRANSFORM
    ):
        result[inside] = _plain_sums(first, second, steps)
        return result
    padded = np.pad(first, (0, max(steps[-1] + 1 - len(first), 0)))
    if min(len(first), len(second)) <= SUMS_PER_TRANSFORM:
        result[inside] = np.convolve(first, second)[steps]
        return result
    padded, scaled, scale = padded / first.max(), second / second.max(), first.max() * second.max()
    values = convolve(padded, scaled)[steps] * scale
    doubtful = np.flatnonzero(
        values + known < TRUSTED * np.linalg.norm(padded) * np.linalg.norm(scaled) * scale
    )
    values[doubtful] = 0
    if len(doubtful) > 4 * SUMS_PER_TRANSFORM:
        doubtful = doubtful[_possible(first > 0, second > 0, steps[doubtful])]
    for half in np.array_split(doubtful, 2):
        values[half] = _to_leading_digits(first, second, steps[half], known[half])
    result[inside] = values
    return result


def _plain_sums(first: FloatArray, second: FloatArray, steps: IntArray) -> list[float]:
    backwards, end = second[::-1].copy(), len(second) - 1
    spans = ((max(step - end, 0), min(step + 1, len(first)), end - step) for step in steps.tolist())
    return [first[low:high].dot(backwards[low + shift : high + shift]) for low, high, shift in spans]


def _possible(first: BoolArray, second: BoolArray, steps: IntArray) -> BoolArray:
    """Whether each step is the sum of a marked step of `first` and one of `second`."""
    padded = np.pad(first, (0, max(steps[-1] + 1 - len(first), 0)))
    return convolve(padded.astype(float), second.astype(float))[steps] > 0.5


def log_convolution_at(log_first: FloatArray, log_second: FloatArray, steps: IntArray) -> FloatArray:
    """The log of the convolution at rising steps, from logs. It is exact however small it is."""
    logs, used = np.full(len(steps), -np.inf), np.flatnonzero(log_first > -np.inf)
    if used.size and steps.size:
        for at in np.flatnonzero(_possible(log_first > -np.inf, log_second > -np.inf, steps)):
            near = used[slice(*np.searchsorted(used, [steps[at] - len(log_second) + 1, steps[at] + 1]))]
            terms = log_first[near] + log_second[steps[at] - near]
            logs[at] = terms.max() + np.log(np.exp(terms - terms.max()).sum())
    return logs


def log_convolution_at_end(log_first: FloatArray, log_second: FloatArray) -> float:
    """The log of the last step alone, from logs of equal length. It is exact however small it is."""
    return float(np.logaddexp.reduce(log_first + log_second[::-1]))
