"""Zero-phase filters along the first axis, in NumPy alone: SciPy takes a second to import.

The pass filters have the gain of a Butterworth filter run forwards and backwards (one half at
the cutoff), applied to the spectrum of the mirrored signal. They take any length.
"""

import numpy as np

from processing.arrays import Floats, Ints


def lowpass(values: Floats, cutoff_hz: float, rate_hz: float, order: int = 4) -> Floats:
    return bandpass(values, None, cutoff_hz, rate_hz, order)


def highpass(values: Floats, cutoff_hz: float, rate_hz: float, order: int = 4) -> Floats:
    return bandpass(values, cutoff_hz, None, rate_hz, order)


def bandpass(
    values: Floats, low_hz: float | None, high_hz: float | None, rate_hz: float, order: int = 4
) -> Floats:
    count = len(values)
    if count == 0:
        return values.astype(float)
    margin = int(3 * rate_hz / (low_hz or high_hz or rate_hz)) + 1
    size = fast_length(count + 2 * margin)
    widths = [(0, 0)] * (values.ndim - 1) + [(margin, size - count - margin)]
    spectrum = np.fft.rfft(np.pad(values.T, widths, mode="symmetric"))
    frequency_hz = np.fft.rfftfreq(size, 1 / rate_hz)
    if high_hz is not None:
        spectrum *= 1 / (1 + (frequency_hz / high_hz) ** (2 * order))
    if low_hz is not None:
        spectrum *= 1 - 1 / (1 + (frequency_hz / low_hz) ** (2 * order))
    return np.fft.irfft(spectrum, size)[..., margin : margin + count].T


def fast_length(count: int) -> int:
    """A length of at least `count` that has only small prime factors."""
    unit = 1 << max(0, count.bit_length() - 4)
    return next(size * unit for size in (8, 9, 10, 12, 15, 16) if size * unit >= count)


def moving_mean(values: Floats, width: int) -> Floats:
    """The mean over a centred window of about `width` samples, which narrows at the ends."""
    count, half = len(values), width // 2
    sums = np.concatenate([np.zeros((1, *values.shape[1:])), np.cumsum(values, axis=0)])
    first = np.maximum(np.arange(count) - half, 0)
    last = np.minimum(np.arange(count) + half + 1, count)
    return ((sums[last] - sums[first]).T / (last - first)).T


def local_maxima(values: Floats) -> Ints:
    """Indices of the samples above the one before and not below the one after."""
    middle = values[1:-1]
    return np.flatnonzero((middle > values[:-2]) & (middle >= values[2:])) + 1


def runs(flags: np.ndarray) -> list[slice]:
    """The unbroken runs of true values."""
    edges = np.flatnonzero(np.diff(flags, prepend=False, append=False)).tolist()
    return [slice(first, last) for first, last in zip(edges[::2], edges[1::2], strict=True)]
