"""Rates of right and wrong answers, from ranks and scores. Higher scores mean more alike."""

from collections.abc import Sequence

import numpy as np

from processing.arrays import Floats


def cumulative_match(ranks: Sequence[float], places: int) -> Floats:
    """For 1 to `places`, the share of searches that had the right subject there or higher."""
    return (np.asarray(ranks)[:, None] <= np.arange(1, places + 1)).mean(axis=0)


def error_rates(
    mated: Floats | Sequence[float], others: Floats | Sequence[float]
) -> tuple[Floats, Floats]:
    """(false accepts, false rejects) as the threshold rises from below all scores to above."""
    mated, others = np.sort(mated), np.sort(others)
    thresholds = np.union1d(mated, others)
    false_accept = 1 - np.searchsorted(others, thresholds) / len(others)
    false_reject = np.searchsorted(mated, thresholds) / len(mated)
    return np.append(false_accept, 0.0), np.append(false_reject, 1.0)


def equal_error_rate(mated: Floats | Sequence[float], others: Floats | Sequence[float]) -> float:
    """Where the two rates cross, on the straight line between neighbouring thresholds."""
    false_accept, false_reject = error_rates(mated, others)
    return float(np.interp(0, false_reject - false_accept, false_reject))


def thin_curve(false_accept: Floats, false_reject: Floats, points: int) -> tuple[Floats, Floats]:
    """At most `points` of the curve of `error_rates`, evenly spaced along it, ends included."""
    along = false_reject - false_accept
    kept = np.unique(np.searchsorted(along, np.linspace(-1, 1, points)))
    return false_accept[kept], false_reject[kept]
