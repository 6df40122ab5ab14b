"""Wavelet denoising with Daubechies' wavelet of order 8: Liu, Zhou, Liu and Hou, section IV.

The paper gives neither the depth nor the threshold. Here the decomposition stops above
`KEPT_BELOW_HZ`, so that it means the same at any sample rate, and the details are shrunk by Donoho
and Johnstone's universal soft threshold, σ √(2 ln n), with σ estimated from the finest details.
"""

import math

import numpy as np

from processing.arrays import Floats

WAVELET = "db8"
KEPT_BELOW_HZ = 6.0
_MEDIAN_DEVIATION = 0.6745  # of a standard normal variable


def denoise(values: Floats, rate_hz: float) -> Floats:
    """The signal with its noise removed along the first axis. A very short one is unchanged."""
    import pywt

    count = len(values)
    depth = min(int(math.log2(rate_hz / 2 / KEPT_BELOW_HZ)), pywt.dwt_max_level(count, WAVELET))
    if depth < 1:
        return values
    smooth, *details = pywt.wavedec(np.array(values, dtype=float), WAVELET, level=depth, axis=0)
    noise = np.median(np.abs(details[-1]), axis=0) / _MEDIAN_DEVIATION
    threshold = noise * math.sqrt(2 * math.log(count))
    shrunk = [detail - np.clip(detail, -threshold, threshold) for detail in details]
    return pywt.waverec([smooth, *shrunk], WAVELET, axis=0)[:count]
