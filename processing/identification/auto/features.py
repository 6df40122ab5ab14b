"""Stride harmonics of short windows, in a frame that does not depend on how the phone is turned."""

import numpy as np

from processing.arrays import Floats
from processing.problems import UnsupportedError
from processing.walk import Walk

WINDOW_S = 3.5
HARMONICS = np.arange(1, 13)


def window_features(walk: Walk) -> Floats:
    rows = []
    for bout in walk.bouts:
        motion = bout.motion
        size = min(len(motion.acc_m_s2), round(WINDOW_S * motion.rate_hz))
        if size >= 2.5 * motion.rate_hz:
            for start in range(0, len(motion.acc_m_s2) - size + 1, size // 3):
                rows.append(_features(motion.acc_m_s2[start : start + size], motion.rate_hz))
    if not rows:
        raise UnsupportedError("Too little walking was found. Record at least 6 seconds of it.")
    return np.array(rows)


def _features(acc: Floats, rate_hz: float) -> Floats:
    up = acc.mean(axis=0) / max(float(np.linalg.norm(acc.mean(axis=0))), 1e-9)
    level = acc - np.outer(acc @ up, up)
    forward = np.linalg.eigh(level.T @ level)[1][:, -1]
    forward *= np.sign(((level @ forward) ** 3).sum())
    channels = np.c_[acc @ np.c_[up, forward, np.cross(up, forward)], np.linalg.norm(acc, axis=1)]
    channels -= channels.mean(axis=0)
    size = len(acc)
    power = (np.abs(np.fft.rfft(channels, 2 * size, axis=0)) ** 2).sum(axis=1)
    shortest = round(0.75 * rate_hz)
    lag = shortest + np.argmax(np.fft.irfft(power)[shortest : round(1.6 * rate_hz)])
    waves = np.exp(-2j * np.pi * np.outer(HARMONICS, np.arange(size)) / lag) * np.hanning(size)
    quantiles = np.quantile(channels[:, [0, 1, 3]], [0.05, 0.25, 0.5, 0.75, 0.95], axis=0)
    return np.r_[np.sqrt(np.abs(waves @ channels) / size).ravel(), quantiles.ravel() / 10]
