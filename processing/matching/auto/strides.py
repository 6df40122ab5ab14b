"""Cut a walk into strides, each given by its harmonics. Needs no foot contacts."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from processing.arrays import Floats, Ints
from processing.matching.auto.alignment import HARMONICS, Harmonics
from processing.motion.filters import bandpass, fast_length, local_maxima
from processing.walk import Motion, Walk

STRIDE_RANGE_S = (0.64, 3.0)
RHYTHM_BAND_HZ = (0.2, 6.0)
PIECE_S = 30.0  # each piece of a bout finds its own stride time
MOST_PIECES = 6  # spread over a long recording
POINTS = 96  # per stride: enough that nothing under 50 Hz folds into the harmonics kept


class Strides(NamedTuple):
    """Overlapping strides, in device axes."""

    harmonics: Harmonics  # (n, harmonic, 3), or (n, harmonic, 6) with a gyroscope
    up: Floats  # (n, 3)
    duration_s: Floats
    regularity: Floats  # correlation with the next stride
    covered_s: Floats  # each one's share of the walking time

    def only(self, chosen: np.ndarray) -> "Strides":
        return Strides(*(values[chosen] for values in self))


def find_strides(walk: Walk) -> Strides | None:
    """The walk's regular strides, or None where no bout holds two in a row."""
    pieces = list(_pieces(walk))
    chosen = np.unique(np.linspace(0, len(pieces) - 1, MOST_PIECES).round().astype(int))
    found = [_strides(*pieces[index], walk.has_gravity) for index in chosen] if pieces else []
    if not (parts := [strides for strides in found if strides is not None]):
        return None
    return Strides(*(np.concatenate(values) for values in zip(*parts, strict=True)))


def _pieces(walk: Walk) -> Iterator[tuple[Motion, float]]:
    """Each with the longest stride to look for, which the contacts raise for the very slow."""
    for bout in walk.bouts:
        motion = bout.motion
        longest_s = max(STRIDE_RANGE_S[1], 2.4 * float(np.median(np.diff(bout.step_times_s))))
        duration_s = len(motion.acc_m_s2) / motion.rate_hz
        count = max(1, round(duration_s / PIECE_S))
        for index in range(count):
            start_s = motion.start_s + index * duration_s / count
            yield motion.between(start_s, start_s + duration_s / count), longest_s


def _strides(motion: Motion, longest_s: float, has_gravity: bool) -> Strides | None:
    sensors = [each for each in (motion.acc_m_s2, motion.gyr_rad_s) if each is not None]
    rhythm = np.vstack([_balanced(each, motion.rate_hz).T for each in sensors]).T
    if (period := _stride_samples(rhythm, motion.rate_hz, longest_s)) is None:
        return None
    hop = period // 3
    starts = np.arange(0, max(1, len(rhythm) - 2 * period + 1), hop)
    lengths, regularity = _local_periods(rhythm, starts, period)
    energy = np.r_[0, np.cumsum((rhythm**2).sum(axis=1))]
    vigour = np.sqrt(energy[np.minimum(starts + 2 * period, len(rhythm))] - energy[starts])
    # Starts, stops and turns are weak or unlike the next stride.
    merit = regularity.clip(1e-3) * np.minimum(1, vigour / (np.percentile(vigour, 75) + 1e-9))
    kept = merit >= 0.7 * np.percentile(merit, 80)

    signal = np.hstack([*sensors, motion.acc_m_s2 if has_gravity else motion.up])
    folded = _fold(signal, starts[kept], lengths[kept])
    up = folded[..., -3:].mean(axis=1)
    return Strides(
        harmonics=np.fft.rfft(folded[..., :-3], axis=1, norm="forward")[:, HARMONICS],
        up=up / (np.linalg.norm(up, axis=1, keepdims=True) + 1e-12),
        duration_s=lengths[kept] / motion.rate_hz,
        regularity=regularity[kept],
        covered_s=np.full(kept.sum(), hop / motion.rate_hz),
    )


def _balanced(vectors: Floats, rate_hz: float) -> Floats:
    """Every direction at like strength, so that the slight sway that tells feet apart counts."""
    moving = bandpass(vectors, *RHYTHM_BAND_HZ, rate_hz, order=1)
    variances, axes = np.linalg.eigh(moving.T @ moving / len(moving))
    return ((axes / np.sqrt(variances + 0.1 * variances.mean() + 1e-9)).T @ moving.T).T


def _stride_samples(rhythm: Floats, rate_hz: float, longest_s: float) -> int | None:
    """The highest peak of the autocorrelation, unless it is an echo of a shorter one."""
    count = len(rhythm)
    power = (np.abs(np.fft.rfft(rhythm, 2 * fast_length(count), axis=0)) ** 2).sum(axis=1)
    likeness = np.fft.irfft(power)[:count] / (1 - 0.5 * np.arange(count) / count)
    shortest, longest = STRIDE_RANGE_S[0] * rate_hz, longest_s * rate_hz
    lags = local_maxima(likeness)
    lags = lags[(lags >= shortest) & (lags <= min(longest, 0.55 * count)) & (likeness[lags] > 0)]
    if not len(lags):
        return None
    best = lags[likeness[lags].argmax()]
    for multiple in (3, 2):
        shorter = lags[np.abs(lags * multiple / best - 1) < 0.07]
        if len(shorter) and likeness[shorter].max() > 0.75 * likeness[best]:
            return int(shorter[likeness[shorter].argmax()])
    return int(best)


def _local_periods(rhythm: Floats, starts: Ints, period: int) -> tuple[Floats, Floats]:
    """For each start, the lag at which its stride best repeats, and how well it does."""
    lags = np.arange(int(0.82 * period), int(1.2 * period) + 1)
    padded = np.zeros((rhythm.shape[1], len(rhythm) + 2 * period))
    padded[:, : len(rhythm)] = rhythm.T
    count = starts[-1] + period + 1
    later = sliding_window_view(padded, count, axis=1)[:, lags[0] : lags[-1] + 1]
    products = np.einsum("cn,cln->ln", padded[:, :count], later)
    spans = np.column_stack([starts, starts + period]).ravel()
    shared = np.add.reduceat(products, spans, axis=1)[:, ::2].T
    total = np.concatenate([[0], np.cumsum((padded**2).sum(axis=0))])
    energy = total[period:] - total[:-period]
    likeness = 2 * shared / (energy[starts, None] + energy[starts[:, None] + lags] + 1e-9)
    peak = likeness.argmax(axis=1).clip(1, len(lags) - 2)
    before, at, after = (likeness[np.arange(len(starts)), peak + step] for step in (-1, 0, 1))
    offset = 0.5 * (before - after) / np.minimum(before - 2 * at + after, -1e-9)
    return lags[peak] + offset.clip(-1, 1), at


def _fold(signal: Floats, starts: Ints, lengths: Floats) -> Floats:
    """Two strides from each start, cross-faded into one that joins up with itself."""
    phase = np.arange(2 * POINTS) / POINTS
    at = starts[:, None] + lengths[:, None] * phase
    samples = np.arange(len(signal))
    pairs = np.stack([np.interp(at, samples, column) for column in signal.T], axis=-1)
    pairs *= np.sin(np.pi * phase / 2)[:, None] ** 2
    return pairs[:, :POINTS] + pairs[:, POINTS:]
