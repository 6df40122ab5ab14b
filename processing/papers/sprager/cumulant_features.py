"""Cumulants of each gait cycle: Sprager and Zazula, sections 3.3 and 3.4.

For each axis there is the mean and the first d cumulants of orders 2, 3 and 4, which makes 9d + 3
numbers. Orders 3 and 4 are read in zig-zag order from the region that their symmetry leaves,
l₁ ≥ l₂ ≥ l₃ ≥ 0. Lags count samples, so signals are brought to the paper's 37 Hz.

The paper shows the zig-zag for order 3 alone and gives no estimator. Here both orders go through
lags of rising sum, in alternating directions, and a cycle is one period: lags wrap around its end.
"""

from functools import cache
from itertools import combinations_with_replacement, count, pairwise

import numpy as np

from processing.arrays import Floats, Ints
from processing.motion.filters import lowpass
from processing.papers.common.cycles import TOO_SHORT, steady_passages, stretch
from processing.papers.common.upright import upright
from processing.papers.sprager.cycle_detector import cycle_bounds
from processing.problems import UnsupportedError
from processing.walk import Walk

RATE_HZ = 37.0
LAGS = 10  # the paper's d, as in its tables 1 and 2
MOST_CYCLES = 20  # keeps a template under 8 kB


def cycle_features(walk: Walk, lags: int = LAGS, most_cycles: int = MOST_CYCLES) -> Floats:
    """(cycles, 3 axes, 3 lags + 1), for cycles spread evenly over the steady walking."""
    passages = steady_passages(walk)
    rate_hz, cycles = passages.rate_hz, []
    for signal in upright(passages.motions, passages.stride_s):
        smooth = lowpass(signal, 0.45 * RATE_HZ, rate_hz)
        bounds = cycle_bounds(smooth, rate_hz, passages.stride_s)
        cycles += [smooth[start : end + 1] for start, end in pairwise(bounds)]
    if not cycles:
        raise UnsupportedError(TOO_SHORT)
    chosen = [cycles[index] for index in spread(len(cycles), most_cycles)]
    slow = [stretch([cycle], round((len(cycle) - 1) * RATE_HZ / rate_hz))[0] for cycle in chosen]
    return np.array([cumulants(cycle, lags) for cycle in slow])


def spread(total: int, most: int) -> Ints:
    """Up to `most` indices, spread evenly over `total`."""
    return np.arange(min(total, most)) * total // min(total, most)


def cumulants(cycle: Floats, lags: int) -> Floats:
    """For each axis of a (n, axes) cycle: its mean, then `lags` values of orders 2, 3 and 4."""
    size = len(cycle)
    mean = cycle.mean(axis=0)
    x = (cycle - mean).take(np.arange(lags)[:, None] + np.arange(size), axis=0, mode="wrap")
    pairs = x * (x[0] / size)
    second = np.einsum("lna->la", pairs)
    a, b = zigzag(3, lags).T
    third = np.einsum("lna,lna->la", pairs[a], x[b])
    a, b, c = zigzag(4, lags).T
    gaussian = second[a] * second[b - c] + second[b] * second[a - c] + second[c] * second[a - b]
    fourth = np.einsum("lna,lna,lna->la", pairs[a], x[b], x[c]) - gaussian
    return np.vstack([mean, second, third, fourth]).T


@cache
def zigzag(order: int, length: int) -> Ints:
    """The first lags of the non-redundant region of one order, a row each, largest lag first."""
    path: list[tuple[int, ...]] = []
    for total in count():
        rising = combinations_with_replacement(range(total + 1), order - 1)
        diagonal = sorted(lags[::-1] for lags in rising if sum(lags) == total)
        path += diagonal if total % 2 == 0 else diagonal[::-1]
        if len(path) >= length:
            break
    return np.array(path[:length])
