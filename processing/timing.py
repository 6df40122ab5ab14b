"""When a recording holds data: its gap-free stretches, and its true rate."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from processing.arrays import Flags, Floats, median
from processing.recording import Recording

GAP_S = 0.5
GAP_INTERVALS = 5  # at low rates, a gap is this many usual intervals instead
SLOW_HZ = 20.0  # under it, step times and lengths are less certain
COARSE_HZ = 7.0  # a stretch sampled more slowly cannot show steps
_SLOW_INTERVALS, _SLOW_SPAN_S, _SLOW_SHARE = 3, 1.0, 2 / 3  # the least that make a slow stretch
_LONGEST_INTERVAL_S = 2.5  # any longer is a hole, at whatever rate
_BRIEF_S = 0.3  # so short a run of fast samples does not end a slow stretch


@dataclass(frozen=True)
class Summary:
    sample_rate_hz: float
    duration_s: float  # gaps left out
    gaps_s: list[tuple[float, float]]  # holes, coarse stretches, and pauses, which have no length
    has_gyroscope: bool
    has_gravity: bool
    median_acceleration_m_s2: float | None  # None where there are only gyroscopes


def gap_follows(time_s: Floats) -> Flags:
    """For each interval between samples, whether it is too long to bridge."""
    intervals = np.diff(time_s)
    if not intervals.size or intervals.max() <= GAP_S:
        return np.zeros(intervals.size, dtype=bool)
    return intervals > max(GAP_S, GAP_INTERVALS * float(median(intervals)))


def slow_spans(time_s: Floats, rate_hz: float) -> list[tuple[int, int]]:
    """The first and last sample of each stretch that was sampled more slowly than `rate_hz`."""
    intervals = np.diff(time_s)
    slow = np.flatnonzero((intervals > 1 / rate_hz) & (intervals <= _LONGEST_INTERVAL_S))
    if len(slow) < _SLOW_INTERVALS:
        return []
    starts = np.flatnonzero(np.append(True, time_s[slow[1:]] - time_s[slow[:-1] + 1] > _BRIEF_S))
    counts = np.diff(starts, append=len(slow))
    firsts, lasts = slow[starts], slow[starts + counts - 1] + 1
    spans_s = time_s[lasts] - time_s[firsts]
    mostly = np.add.reduceat(intervals[slow], starts) > _SLOW_SHARE * spans_s
    kept = mostly & (counts >= _SLOW_INTERVALS) & (spans_s >= _SLOW_SPAN_S)
    return list(zip(firsts[kept].tolist(), lasts[kept].tolist(), strict=True))


def stretches(time_s: Floats, pauses_s: Sequence[float] = ()) -> list[slice]:
    """The runs of samples that no hole, no pause and no coarse stretch interrupts, in order."""
    broken, skipped = gap_follows(time_s), set[int]()
    for first, last in slow_spans(time_s, COARSE_HZ):
        if last - first < len(broken):  # a clock that is slow throughout is one stretch
            broken[first:last] = True
            skipped.update(range(first + 1, last))
    after_pauses = np.searchsorted(time_s, pauses_s)
    edges = sorted({0, len(time_s), *(np.flatnonzero(broken) + 1).tolist(), *after_pauses.tolist()})
    return [slice(start, stop) for start, stop in pairwise(edges) if start not in skipped]


def holes(time_s: Floats) -> list[tuple[float, float]]:
    """From when to when there are no samples, or too few to use."""
    parts = stretches(time_s)
    pairs = pairwise(p for p in parts if p.stop - p.start > 1 or p in (parts[0], parts[-1]))
    return [(float(time_s[one.stop - 1]), float(time_s[other.start])) for one, other in pairs]


def rate_and_duration(time_s: Floats) -> tuple[float, float]:
    """The mean rate in hertz and the seconds of signal, both with gaps left out."""
    bridged = ~gap_follows(time_s)
    duration_s = float(np.diff(time_s)[bridged].sum())
    return (int(bridged.sum()) / duration_s if duration_s > 0 else 0.0), duration_s


def median_length(vectors: Floats) -> float:
    return float(np.sqrt(median(np.einsum("ij,ij->i", vectors, vectors))))


def summarise(recording: Recording) -> Summary:
    """The facts about a recording that every result reports."""
    sensor = recording.primary
    time_s = sensor.time_s
    rate_hz, duration_s = rate_and_duration(time_s)
    acc = sensor.acc_m_s2
    return Summary(
        sample_rate_hz=rate_hz,
        duration_s=duration_s,
        gaps_s=sorted(holes(time_s) + [(pause, pause) for pause in recording.pauses_s]),
        has_gyroscope=any(each.gyr_rad_s is not None for each in recording.sensors.values()),
        has_gravity=recording.has_gravity,
        median_acceleration_m_s2=None if acc is None else median_length(acc),
    )
