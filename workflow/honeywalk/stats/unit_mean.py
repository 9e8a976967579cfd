"""The mean of one value for each unit, with its interval and the test that it is zero."""

import math

from scipy.special import ndtr, ndtri, stdtr, stdtrit

from honeywalk.arrays import FloatArray
from honeywalk.names import LEVEL


def unit_mean(values: FloatArray, least_error: float) -> tuple[float, float, float]:
    """The mean, half the width of its 95% interval, and the two-sided p.

    It is Student's t-test, unless `least_error` says less. That is the standard error which the noise within
    the units would give alone. It keeps a few units that happen to agree from deciding, and with one unit it
    is all there is.
    """
    mean, n = float(values.mean()), len(values)
    reach, p = -ndtri(LEVEL / 2) * least_error, 2 * ndtr(-abs(mean) / least_error)
    if n > 1 and (error := values.std(ddof=1) / math.sqrt(n)):
        reach = max(reach, -stdtrit(n - 1, LEVEL / 2) * error)
        p = max(p, 2 * stdtr(n - 1, -abs(mean) / error))
    return mean, float(reach), float(p)
