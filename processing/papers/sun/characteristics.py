"""The four gait characteristics of Sun, Wang and Banda (2014), from vertical acceleration.

- Gait frequency: the strongest line in the spectrum of the autocorrelation.
- Symmetry (eq. 13): the autocorrelation's peak half a stride from zero lag, over its maximum.
- Dynamic range (eq. 14): the highest acceleration less the lowest.
- Characteristic curve: one stride, stretched to a fixed length, and compared by eq. 15.

Departures from the paper:

- The strongest line is often the step's, at twice the stride frequency, or a higher harmonic. It
  is divided by the whole number that brings it nearest to the stride rate of the foot contacts.
- The range is the median over strides. Over a whole walk it grows with the walk's length, and one
  stumble sets it.
- The curve is the mean of all steady strides, not a single one.
"""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from processing.arrays import Floats, median
from processing.papers.common.cycles import divide, steady_passages, stretch
from processing.papers.common.remembering import once_for_each_walk
from processing.problems import UnsupportedError
from processing.walk import Walk

CURVE_POINTS = 100
LONGEST_LAG_S = 8.0
HARMONICS = 4  # the strongest line is looked for up to this multiple of the stride frequency


@dataclass(frozen=True)
class Characteristics:
    gait_frequency_hz: float  # strides a second
    symmetry: float  # 1 where both steps look alike
    dynamic_range_m_s2: float
    curve: Floats  # m/s², one stride from its highest peak


@once_for_each_walk
def characterise(walk: Walk) -> Characteristics:
    passages = steady_passages(walk)
    rate_hz = passages.rate_hz
    vertical = [m.linear_m_s2[:, 2] - m.linear_m_s2[:, 2].mean() for m in passages.motions]
    correlation = _autocorrelation(vertical, round(LONGEST_LAG_S * rate_hz))
    if not correlation[0] > 0:
        raise UnsupportedError("The recording shows no up-and-down movement to describe.")
    frequency_hz = _gait_frequency_hz(correlation, rate_hz, 1 / passages.stride_s)
    stride_samples = rate_hz / frequency_hz
    cycles = divide([signal[:, None] for signal in vertical], stride_samples)
    curve = stretch(cycles, CURVE_POINTS)[..., 0].mean(axis=0)
    samples = np.array([len(signal) for signal in vertical])
    half = np.arange(int(0.4 * stride_samples), int(0.6 * stride_samples) + 2)
    # Fewer samples overlap at a longer lag; uncorrected, short walks would seem lopsided.
    overlap = np.maximum(samples[:, None] - half, 1).sum(axis=0) / samples.sum()
    return Characteristics(
        gait_frequency_hz=frequency_hz,
        symmetry=min(float(np.max(correlation[half] / overlap) / correlation[0]), 1.0),
        dynamic_range_m_s2=float(median([cycle.max() - cycle.min() for cycle in cycles])),
        curve=np.roll(curve, -curve.argmax()),
    )


def similarities(curve: Floats, references: Floats) -> Floats:
    """Eq. 15 for each row of `references`: the greatest normalised dot product over all shifts."""
    lengths = np.sqrt(np.einsum("ij,ij->i", references, references)) * np.linalg.norm(curve)
    products = (_shifts(curve) @ references.T).max(axis=0)
    return np.clip(products / np.maximum(lengths, 1e-12), -1, 1)


def align(curve: Floats | Sequence[float], reference: Floats | Sequence[float]) -> Floats:
    """The curve, shifted to where it fits the reference best."""
    shifts = _shifts(np.asarray(curve))
    return shifts[(shifts @ np.asarray(reference)).argmax()]


def _shifts(curve: Floats) -> Floats:
    index = np.arange(len(curve))
    return curve[(index[:, None] + index) % len(curve)]


def _autocorrelation(signals: Sequence[Floats], lags: int) -> Floats:
    total = np.zeros(lags)
    for signal in signals:
        size = 1 << (len(signal) + lags).bit_length()
        total += np.fft.irfft(np.abs(np.fft.rfft(signal, size)) ** 2)[:lags]
    return total


def _gait_frequency_hz(correlation: Floats, rate_hz: float, expected_hz: float) -> float:
    lags = len(correlation)
    tapered = correlation * np.hanning(2 * lags + 1)[lags:-1]
    size = 1 << (8 * lags).bit_length()  # padding interpolates the spectrum
    power = np.fft.rfft(tapered, size).real
    line_hz = rate_hz / size
    lowest = max(round(0.7 * expected_hz / line_hz), 1)
    highest = min(round((HARMONICS + 0.3) * expected_hz / line_hz), len(power) - 1)
    peak = lowest + int(power[lowest:highest].argmax())
    before, at, after = power[peak - 1 : peak + 2]
    offset = (before - after) / (2 * (before - 2 * at + after)) if before < at > after else 0.0
    strongest_hz = float(peak + offset) * line_hz
    return strongest_hz / round(strongest_hz / expected_hz)
