"""Which way is up: acceleration without gravity, in a level frame, from whatever sensors exist.

`level` picks one of three ways. Each gives the level acceleration and the up vector per sample.
"""

import numpy as np
import vqf

from processing.arrays import Floats, cross, magnitudes
from processing.motion.filters import bandpass, lowpass
from processing.motion.quaternions import rotate

SHORTEST_FUSION_S = 0.5
GRAVITY_CUTOFF_HZ = 0.25  # under the stride frequency of the slowest walk


def level(
    acc_m_s2: Floats, gyr_rad_s: Floats | None, rate_hz: float, has_gravity: bool = True
) -> tuple[Floats, Floats]:
    """(linear acceleration with z up, the unit vector against gravity in device axes)."""
    if not has_gravity:
        return _along_main_axis(acc_m_s2, rate_hz)
    if gyr_rad_s is None or len(acc_m_s2) < SHORTEST_FUSION_S * rate_hz:
        return _by_mean_gravity(acc_m_s2, rate_hz)
    return level_by_attitude(_fused(acc_m_s2, gyr_rad_s, rate_hz), acc_m_s2)


def level_by_attitude(attitude: Floats, acc_m_s2: Floats) -> tuple[Floats, Floats]:
    """As `level`, given the quaternions that turn device axes upright."""
    linear = rotate(attitude, acc_m_s2)
    # Gravity as this device reads it: its gain is often a few per cent off.
    linear[:, 2] -= linear[:, 2].mean()
    w, x, y, z = attitude.T
    return linear, np.array([2 * (x * z - w * y), 2 * (y * z + w * x), 1 - 2 * (x * x + y * y)]).T


def _fused(acc_m_s2: Floats, gyr_rad_s: Floats, rate_hz: float) -> Floats:
    """VQF forwards and backwards (Laidig and Seel, 2023), on every other sample for speed."""
    count = len(acc_m_s2)
    gyr = np.concatenate([gyr_rad_s[:1], gyr_rad_s[:1], gyr_rad_s, gyr_rad_s[-1:]])
    acc = np.concatenate([acc_m_s2, acc_m_s2[-1:]])
    # VQF turns by a sample's rate before it reports, so it gets the mean since the last one.
    turning = (gyr[:-2:2] + 4 * gyr[1:-1:2] + gyr[2::2]) / 6
    coarse = vqf.offlineVQF(
        np.ascontiguousarray(turning, dtype=float),
        np.ascontiguousarray(acc[::2], dtype=float),
        None,
        2 / rate_hz,
    )["quat6D"]
    coarse = np.asfortranarray(coarse)
    attitude = np.empty((2 * len(coarse) - 1, 4), order="F")
    attitude[::2] = coarse
    same_sign = np.copysign(1, np.einsum("ij,ij->i", coarse[:-1], coarse[1:]))
    attitude[1::2] = unit(coarse[:-1] + coarse[1:] * same_sign[:, None])
    return attitude[:count]


def _by_mean_gravity(acc_m_s2: Floats, rate_hz: float) -> tuple[Floats, Floats]:
    gravity = lowpass(acc_m_s2, GRAVITY_CUTOFF_HZ, rate_hz)
    up = unit(gravity)
    return _in_level_frame(acc_m_s2 - gravity, up), up


def _along_main_axis(acc_m_s2: Floats, rate_hz: float) -> tuple[Floats, Floats]:
    """Without gravity, take the axis that moves most at step rates; impacts point up it."""
    bounce = bandpass(acc_m_s2, 1.2, 3.0, rate_hz)
    axis = np.linalg.eigh(bounce.T @ bounce)[1][:, -1]
    moving = acc_m_s2 - acc_m_s2.mean(axis=0)
    up = np.tile(axis if np.mean((moving @ axis) ** 3) >= 0 else -axis, (len(acc_m_s2), 1))
    return _in_level_frame(moving, up), up


def _in_level_frame(vectors: Floats, up: Floats) -> Floats:
    """Components along `up` and along two level axes that turn with the device."""
    seldom_up = np.linalg.eigh(up.T @ up)[1][:, 0]
    x_axis = unit(seldom_up - up * (up @ seldom_up)[:, None])
    axes = (x_axis, cross(up, x_axis), up)
    return np.array([np.einsum("ij,ij->i", vectors, axis) for axis in axes]).T


def unit(vectors: Floats) -> Floats:
    """Each row at length one; a row of zeros becomes the last axis."""
    lengths = magnitudes(vectors)
    units = vectors / np.maximum(lengths, 1e-12)[:, None]
    units[lengths < 1e-12, -1] = 1
    return units
