"""Measures of the acceleration's shape over the strides of steady walking."""

import numpy as np
from numpy.typing import NDArray

from processing.arrays import Floats, Ints, median
from processing.measures.value import Value, missing
from processing.motion.filters import fast_length
from processing.steps.table import Steps
from processing.walk import Walk

SAMPLES = 64  # in a stride
RATIO_HARMONICS = 20
SMOOTHNESS_HARMONICS = 10  # above these, jerk says more about the sensor than about the walker
PIECE_STEPS = 16  # regularity is taken piece by piece, so that a slow change of pace is no fault
LAG_TOLERANCE = 0.15
TOO_SHORT = "Needs at least two unbroken strides of steady walking. Record a longer walk."


def sample(walk: Walk, steps: Steps, rows: Ints, times_s: Floats, axis: int) -> Floats:
    """One axis of linear acceleration at times_s[i, j], in the bout that holds step rows[i]."""
    values = np.empty(times_s.shape)
    edges = np.searchsorted(steps.bout[rows], np.arange(len(walk.bouts) + 1))
    for bout, first, last in zip(walk.bouts, edges, edges[1:], strict=False):
        signal = bout.motion.linear_m_s2[:, axis]
        values[first:last] = np.interp(times_s[first:last], bout.motion.time_s, signal)
    return values


def stride_shape(walk: Walk, steps: Steps) -> dict[str, Value]:
    ends = steps.stride_ends
    if len(ends) < 3:
        return missing(TOO_SHORT, "rms_acceleration_m_s2", "harmonic_ratio", "smoothness")
    start_s, end_s = steps.time_s[ends - 2, None], steps.time_s[ends, None]
    times_s = start_s + (end_s - start_s) * (np.arange(SAMPLES) / SAMPLES)
    strides = np.array([sample(walk, steps, ends, times_s, axis) for axis in range(3)])
    series = np.fft.rfft(strides)[..., : RATIO_HARMONICS + 1] * (2 / SAMPLES)
    vertical = np.abs(series[2, :, 1:]) + 1e-9
    ratios = vertical[:, 1::2].sum(axis=1) / vertical[:, ::2].sum(axis=1)
    return {
        "rms_acceleration_m_s2": Value(float(np.sqrt(strides.var(axis=2).sum(axis=0).mean()))),
        "harmonic_ratio": Value(float(median(ratios))),
        "smoothness": Value(float(median(_log_dimensionless_jerk(series)))),
    }


def _log_dimensionless_jerk(series: NDArray[np.complexfloating]) -> Floats:
    """−ln(T ∫|jerk|² dt / peak²) over each stride of duration T, from (axis, stride, harmonic)."""
    low = series[..., : SMOOTHNESS_HARMONICS + 1].copy()
    low[..., 0] = 0
    peak_squared = ((np.fft.irfft(low, SAMPLES) * (SAMPLES / 2)) ** 2).sum(axis=0).max(axis=1)
    jerk = 2 * np.pi**2 * (np.abs(low) ** 2).sum(axis=0) @ np.arange(SMOOTHNESS_HARMONICS + 1) ** 2
    return -np.log((jerk + 1e-12) / (peak_squared + 1e-12))


def regularity(walk: Walk, steps: Steps) -> dict[str, Value]:
    """Peaks of the vertical acceleration's autocorrelation, at the lags of a step and a stride."""
    pieces = [
        piece
        for run in steps.runs
        if len(run) >= 4
        for piece in np.array_split(run, max(1, len(run) // PIECE_STEPS))
    ]
    if not pieces:
        return missing(TOO_SHORT, "step_regularity", "stride_regularity")
    peaks = [_peaks(walk, steps, piece) for piece in pieces]
    step, stride = np.average(peaks, axis=0, weights=list(map(len, pieces))).tolist()
    return {"step_regularity": Value(step), "stride_regularity": Value(stride)}


def _peaks(walk: Walk, steps: Steps, rows: Ints) -> list[float]:
    motion = walk.bouts[steps.bout[rows[0]]].motion
    signal = motion.between(steps.time_s[rows[0] - 1], steps.time_s[rows[-1]]).linear_m_s2[:, 2]
    signal = signal - signal.mean()
    count = len(signal)
    products = np.fft.irfft(np.abs(np.fft.rfft(signal, fast_length(2 * count))) ** 2)[:count]
    # Each lag is scaled by the energy of the two parts that overlap, so no value can exceed 1.
    energy = np.cumsum(signal**2)[::-1] * np.cumsum(signal[::-1] ** 2)[::-1]
    correlation = products / np.sqrt(energy + 1e-12)
    step = count / len(rows)
    reach = LAG_TOLERANCE * step
    return [correlation[int(lag - reach) : int(lag + reach) + 1].max() for lag in (step, 2 * step)]
