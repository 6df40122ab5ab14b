"""Zero-phase filters along the first axis, in NumPy alone: SciPy takes a second to import.

The pass filters have the gain of a Butterworth filter run forwards and backwards (one half at
the cutoff), applied to the spectrum of the mirrored signal. They take any length.
"""

import numpy as np

from processing.arrays import Flags, Floats, Ints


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
    spectrum = np.fft.rfft(_mirrored(values.T, margin, size - count - margin))
    frequency_hz = np.arange(size // 2 + 1) * (rate_hz / size)
    if high_hz is not None:
        spectrum *= 1 / (1 + (frequency_hz / high_hz) ** (2 * order))
    if low_hz is not None:
        spectrum *= 1 - 1 / (1 + (frequency_hz / low_hz) ** (2 * order))
    return np.fft.irfft(spectrum, size)[..., margin : margin + count].T


def _mirrored(rows: Floats, before: int, after: int) -> Floats:
    if max(before, after) > rows.shape[-1]:
        return np.pad(rows, [(0, 0)] * (rows.ndim - 1) + [(before, after)], mode="symmetric")
    head, tail = rows[..., :before], rows[..., rows.shape[-1] - after :]
    return np.concatenate([head[..., ::-1], rows, tail[..., ::-1]], axis=-1)


def fast_length(count: int) -> int:
    """A length of at least `count` that has only small prime factors."""
    unit = 1 << max(0, count.bit_length() - 4)
    return next(size * unit for size in (8, 9, 10, 12, 15, 16) if size * unit >= count)


def moving_mean(values: Floats, width: int) -> Floats:
    """The mean over a centred window of about `width` samples, which narrows at the ends."""
    count = len(values)
    half = min(width // 2, count)
    sums = np.zeros((count + 2 * half + 1, *values.shape[1:]), order="F")
    np.cumsum(values, axis=0, out=sums[half + 1 : half + 1 + count])
    sums[half + 1 + count :] = sums[half + count]
    sizes = np.full(count, 2.0 * half + 1)
    sizes[:half] -= np.arange(half, 0, -1)
    sizes[count - half :] -= np.arange(1, half + 1)
    return ((sums[2 * half + 1 :] - sums[:count]).T / sizes).T


def local_maxima(values: Floats) -> Ints:
    """Indices of the samples above the one before and not below the one after."""
    middle = values[1:-1]
    return np.flatnonzero((middle > values[:-2]) & (middle >= values[2:])) + 1


def runs(flags: Flags) -> list[slice]:
    """The unbroken runs of true values."""
    fenced = np.concatenate(([False], flags, [False]))
    edges = (fenced[1:] != fenced[:-1]).nonzero()[0].tolist()
    return [slice(first, last) for first, last in zip(edges[::2], edges[1::2], strict=True)]
