"""Divide steady walking into gait cycles that all start at the same point of the stride."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from processing.arrays import Floats, median
from processing.papers.common.remembering import once_for_each_walk
from processing.problems import UnsupportedError
from processing.walk import Bout, Motion, Walk

LONGEST_S = 60.0  # more walking than this costs time and adds little to an average
FEWEST_STEPS = 4
STRIDE_TOLERANCE = 0.2  # how far one cycle's duration may lie from the usual one
TOO_SHORT = "The walk is too short for this method. Record at least six steps without a stop."


@dataclass(frozen=True)
class Passages:
    """The runs of steady walking in a walk, longest first, all at one sample rate."""

    motions: tuple[Motion, ...]
    stride_s: float  # the median, from the foot contacts

    @property
    def rate_hz(self) -> float:
        return self.motions[0].rate_hz


@once_for_each_walk
def steady_passages(walk: Walk) -> Passages:
    """Up to a minute of steady walking; all the steps where too few of them are steady."""
    if not walk.bouts:
        raise UnsupportedError("No walking was found in this recording.")
    runs = [(bout, times_s) for bout in walk.bouts for times_s in _steady_runs(bout)]
    if sum(len(times_s) - 1 for _, times_s in runs) < 2 * FEWEST_STEPS:
        runs = [(b, b.step_times_s) for b in walk.bouts if len(b.step_times_s) >= FEWEST_STEPS]
    if not runs:
        raise UnsupportedError(TOO_SHORT)
    runs.sort(key=lambda run: run[1][0] - run[1][-1])
    motions, strides_s, left_s = [], [], LONGEST_S
    for bout, times_s in runs:
        times_s = times_s[times_s <= times_s[0] + left_s]
        if len(times_s) < FEWEST_STEPS or bout.motion.rate_hz != runs[0][0].motion.rate_hz:
            continue
        strides_s.append(times_s[2:] - times_s[:-2])
        margin_s = float(median(strides_s[-1])) / 4  # keeps the first and last peak whole
        motions.append(bout.motion.between(times_s[0] - margin_s, times_s[-1] + margin_s))
        left_s -= times_s[-1] - times_s[0]
    return Passages(tuple(motions), float(median(np.concatenate(strides_s))))


def _steady_runs(bout: Bout) -> list[Floats]:
    runs = np.split(bout.step_times_s, np.flatnonzero(~bout.steady))
    return [times_s for times_s in runs if len(times_s) > FEWEST_STEPS]


def divide(signals: Sequence[Floats], stride_samples: float) -> list[Floats]:
    """Cycles of the (n, channels) signals, as views, cut where one typical stride recurs.

    The papers that need cycles of one phase do not say how they cut them. Peaks alone will not
    do: which of a stride's peaks is highest changes from one stride to the next.
    """
    size = round(stride_samples)
    signals = [signal for signal in signals if len(signal) > size]
    if not signals:
        raise UnsupportedError(TOO_SHORT)
    pattern = _typical_stride(signals, size)
    cycles = []
    for signal in signals:
        fit = np.sum(
            [np.correlate(*pair) for pair in zip(signal.T, pattern.T, strict=True)], axis=0
        )
        starts = follow_peaks(fit, size)
        # A fit is truest at its middle, so neighbours share the gap or overlap between them.
        between = [(before + size + after) // 2 for before, after in pairwise(starts)]
        bounds = [starts[0], *between, starts[-1] + size]
        cycles += [signal[start : end + 1] for start, end in pairwise(bounds)]
    return cycles


def _typical_stride(signals: Sequence[Floats], size: int) -> Floats:
    """The stride whose spectrum, which ignores where it starts, lies nearest the median."""
    strides = np.concatenate(
        [s[: len(s) // size * size].reshape(-1, size, s.shape[1]) for s in signals]
    )
    spectra = np.abs(np.fft.rfft(strides, axis=1))
    typical = strides[np.abs(spectra - median(spectra, axis=0)).sum(axis=(1, 2)).argmin()]
    return typical - typical.mean(axis=0)


def follow_peaks(curve: Floats, size: int) -> list[int]:
    """Peaks about `size` samples apart, followed one at a time out from the highest."""
    near, far = round(size * (1 - STRIDE_TOLERANCE)), round(size * (1 + STRIDE_TOLERANCE))
    starts = [int(curve.argmax())]
    while starts[-1] + size < len(curve):
        first = starts[-1] + near
        starts.append(first + int(curve[first : starts[-1] + far + 1].argmax()))
    while starts[0] - size >= 0:
        first = max(starts[0] - far, 0)
        starts.insert(0, first + int(curve[first : starts[0] - near + 1].argmax()))
    return starts


def stretch(cycles: Sequence[Floats], points: int) -> Floats:
    """(n, channels) cycles, each at `points` even phases. A last sample starts the next cycle."""
    sizes = np.array([len(cycle) for cycle in cycles])[:, None]
    position = np.arange(points) * (sizes - 1) / points
    whole = position.astype(int)
    share, below = (position - whole)[..., None], whole + sizes.cumsum(axis=0) - sizes
    joined = np.concatenate(cycles)
    return joined.take(below, axis=0) * (1 - share) + joined.take(below + 1, axis=0) * share
