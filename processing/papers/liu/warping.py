"""Dynamic time warping, compiled by Numba. Importing this module takes about half a second.

The cost of pairing two samples is their squared Euclidean distance, a step may advance either
series or both, and the distance is the square root of the cheapest path's cost. Paired samples lie
at most `band` apart (a Sakoe-Chiba band).
"""

from collections.abc import Callable

import numpy as np
from numba import njit, uintp

from processing.arrays import Floats

LANES = 64  # templates that run side by side; their two rows of costs stay in the fastest cache


def distances(series: Floats, templates: Floats, band: int) -> Floats:
    """From each of (queries, n, 1 or 2 channels) series to each template of the same shape."""
    if series.shape[1:] != templates.shape[1:] or series.shape[2] not in (1, 2):
        raise ValueError(f"Cannot warp series {series.shape} to templates {templates.shape}.")
    series, templates = (np.ascontiguousarray(each, np.float32) for each in (series, templates))
    # A tuple's length is part of its type, so each count of channels gets its own machine code.
    return _distances(series, templates, band, tuple(range(series.shape[2])))


def warp(cycles: Floats, reference: Floats, band: int) -> Floats:
    """Each of (count, n, channels) cycles on the reference's time axis.

    A sample of the result is the mean of the cycle's samples that pair with the reference's.
    """
    if cycles.shape[1:] != reference.shape:
        raise ValueError(f"Cycles {cycles.shape} and reference {reference.shape} differ in shape.")
    return _warp(np.ascontiguousarray(cycles, float), np.ascontiguousarray(reference, float), band)


def _compiled(fastmath: bool = False) -> Callable[[Callable], Callable]:
    def decorate(function: Callable) -> Callable:
        try:
            return njit(cache=True, fastmath=fastmath, nogil=True)(function)
        except RuntimeError:  # no folder for the cache can be written to, so each start compiles
            return njit(fastmath=fastmath, nogil=True)(function)

    return decorate


# Each cell waits for its neighbour, so one pair cannot use vector instructions. Many pairs can:
# a row of the cost matrix holds each cell's LANES templates side by side, and one flat loop fills
# it. Unreachable cells hold a large finite cost, because fast-math rules out infinities.
_UNREACHABLE = np.float32(1e30)


@_compiled(fastmath=True)
def _distances(series: Floats, templates: Floats, band: int, channels: tuple[int, ...]) -> Floats:
    count, size, _ = templates.shape
    result = np.empty((len(series), count), np.float32)
    block = np.zeros((len(channels), size * LANES), np.float32)
    rows = np.empty((2, (size + 2) * LANES), np.float32)
    for first in range(0, count, LANES):
        used = min(LANES, count - first)
        for k in range(len(channels)):
            for j in range(size):
                for lane in range(uintp(used)):
                    block[k, uintp(j * LANES) + lane] = templates[uintp(first) + lane, j, k]
        for query in range(len(series)):
            costs = _last_cell(series[query], block, band, channels, rows)
            for lane in range(used):
                result[query, first + lane] = np.sqrt(costs[lane])
    return result


@_compiled(fastmath=True)
def _last_cell(
    series: Floats, block: Floats, band: int, channels: tuple[int, ...], rows: Floats
) -> Floats:
    size = len(series)
    rows[0, :LANES] = 0
    rows[0, LANES : (band + 2) * LANES] = _UNREACHABLE
    for i in range(size):
        above, here = rows[i % 2], rows[(i + 1) % 2]
        # Unsigned indices spare the check for negative ones, which would stop the vectoriser.
        start, stop = uintp(max(0, i - band) * LANES), uintp(min(size, i + band + 1) * LANES)
        for lane in range(uintp(LANES)):
            here[start + lane] = here[stop + uintp(LANES) + lane] = _UNREACHABLE
        x, y = series[i, 0], series[i, -1]
        for left in range(start, stop):
            cell = left + uintp(LANES)
            cost = min(above[left], above[cell], here[left]) + (block[0, left] - x) ** 2
            if len(channels) == 2:
                cost += (block[1, left] - y) ** 2
            here[cell] = cost
    return rows[size % 2, size * LANES :]


@_compiled()
def _warp(cycles: Floats, reference: Floats, band: int) -> Floats:
    count, size, channels = cycles.shape
    result = np.zeros_like(cycles)
    total = np.full((size + 1, size + 1), np.inf)
    total[0, 0] = 0
    for n in range(count):
        for i in range(size):
            for j in range(max(0, i - band), min(size, i + band + 1)):
                cost = min(total[i, j], total[i, j + 1], total[i + 1, j])
                for k in range(channels):
                    cost += (reference[i, k] - cycles[n, j, k]) ** 2
                total[i + 1, j + 1] = cost
        _follow_path(total, cycles[n], result[n])
    return result


@_compiled()
def _follow_path(total: Floats, cycle: Floats, warped: Floats) -> None:
    i = j = len(cycle) - 1
    paired = 0
    while i >= 0 and j >= 0:
        paired += 1
        for k in range(cycle.shape[1]):
            warped[i, k] += (cycle[j, k] - warped[i, k]) / paired
        both, down, across = total[i, j], total[i, j + 1], total[i + 1, j]
        if across < min(both, down):
            j -= 1
            continue
        if both <= down:
            j -= 1
        i, paired = i - 1, 0
