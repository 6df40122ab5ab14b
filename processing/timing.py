"""When a recording holds data: its gap-free stretches, and its true rate."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from processing.arrays import Flags, Floats
from processing.recording import Recording

GAP_S = 0.5
GAP_INTERVALS = 5  # at low rates, a gap is this many usual intervals instead


@dataclass(frozen=True)
class Summary:
    sample_rate_hz: float
    duration_s: float  # gaps left out
    gaps_s: list[tuple[float, float]]  # a pause that left no hole starts where it ends
    has_gyroscope: bool
    has_gravity: bool
    median_acceleration_m_s2: float | None  # None where there are only gyroscopes


def gap_follows(time_s: Floats) -> Flags:
    """For each interval between samples, whether it is too long to bridge."""
    intervals = np.diff(time_s)
    if not intervals.size or intervals.max() <= GAP_S:
        return np.zeros(intervals.size, dtype=bool)
    return intervals > max(GAP_S, GAP_INTERVALS * float(np.median(intervals)))


def stretches(time_s: Floats, pauses_s: Sequence[float] = ()) -> list[slice]:
    """The runs of samples that no hole and no pause interrupts, in order."""
    after_gaps = np.flatnonzero(gap_follows(time_s)) + 1
    after_pauses = np.searchsorted(time_s, pauses_s)
    edges = sorted({0, len(time_s), *after_gaps.tolist(), *after_pauses.tolist()})
    return [slice(start, stop) for start, stop in pairwise(edges)]


def rate_and_duration(time_s: Floats) -> tuple[float, float]:
    """The mean rate in hertz and the seconds of signal, both with gaps left out."""
    intervals = np.diff(time_s)[~gap_follows(time_s)]
    duration_s = float(intervals.sum())
    return (intervals.size / duration_s if duration_s > 0 else 0.0), duration_s


def median_length(vectors: Floats) -> float:
    return float(np.sqrt(np.median(np.einsum("ij,ij->i", vectors, vectors))))


def summarise(recording: Recording) -> Summary:
    """The facts about a recording that every result reports."""
    sensor = recording.primary
    time_s = sensor.time_s
    rate_hz, duration_s = rate_and_duration(time_s)
    holes = [(float(time_s[i]), float(time_s[i + 1])) for i in np.flatnonzero(gap_follows(time_s))]
    acc = sensor.acc_m_s2
    return Summary(
        sample_rate_hz=rate_hz,
        duration_s=duration_s,
        gaps_s=sorted(holes + [(pause, pause) for pause in recording.pauses_s]),
        has_gyroscope=any(each.gyr_rad_s is not None for each in recording.sensors.values()),
        has_gravity=recording.has_gravity,
        median_acceleration_m_s2=None if acc is None else median_length(acc),
    )
