"""The network's inputs: the motion in the walker's own axes, however the sensor is mounted.

Up is the slow mean of gravity. Forward is the level direction in which the body slows as it rises,
as it does when it vaults over a leg. That guess can be tens of degrees off in a patient, so the
network is trained not to rely on it.
"""

import numpy as np

from processing.arrays import Floats, cross, magnitudes
from processing.motion.attitude import unit
from processing.motion.filters import highpass, lowpass, moving_mean
from processing.walk import Motion

RATE_HZ = 25.0
# Columns. Each triple is forward, left, up. The pelvis's tilting lets gravity leak into ACC and
# VELOCITY. A gyroscope shows the tilt, and so gives TRUE_VELOCITY and TRUE_POSITION without it.
ACC, VELOCITY, GYR, ANGLE, TRUE_VELOCITY, TRUE_POSITION = (slice(n, n + 3) for n in range(0, 18, 3))
HEIGHT, RINGING, HAS_GYROSCOPE, OFF_SPINE, RECORDED = range(18, 23)
CHANNELS = 23

_HIGHEST_HZ = 8.0  # a recording at 20 Hz still holds this; what is quicker is the ringing
_POSTURE_HZ = 0.12
_DRIFT_HZ = 0.25  # about the stride rate of the slowest walker
_HEADING_S = 16.0
# A slow walker's size of each channel. Larger values are compressed.
_USUAL = np.r_[np.repeat([0.7, 0.08, 0.25, 0.04, 0.07, 0.015], 3), 0.01, 0.2, 1, 1, 1].astype("f4")
# A mirror reverses travel to the left, and turning about the other two axes.
_MIRROR = np.r_[[1, -1, 1] * 2, [-1, 1, -1] * 2, [1, -1, 1] * 2, [1] * 5].astype("f4")


def body_signals(motion: Motion, off_spine: bool, rate_hz: float = RATE_HZ) -> Floats:
    """(n, CHANNELS) in SI units. `off_spine` is for a sensor on the belt or hip."""
    every = round(motion.rate_hz / rate_hz)
    smooth = lowpass(motion.acc_m_s2, _HIGHEST_HZ, motion.rate_hz)
    ringing = magnitudes(motion.acc_m_s2 - smooth)
    gravity = lowpass(smooth[::every], _POSTURE_HZ, rate_hz, order=2)
    acc = smooth[::every] - gravity
    axes = _body_axes(acc, unit(gravity), rate_hz)

    signals = np.zeros((len(acc), CHANNELS), np.float32, order="F")
    signals[:, ACC] = _along(axes, acc)
    signals[:, VELOCITY] = _integral(signals[:, ACC], rate_hz)
    signals[:, HEIGHT] = _integral(signals[:, VELOCITY][:, 2], rate_hz)
    signals[:, RINGING] = moving_mean(ringing, round(0.05 * motion.rate_hz))[::every]
    if motion.gyr_rad_s is not None:
        gyr = lowpass(motion.gyr_rad_s, _HIGHEST_HZ, motion.rate_hz)[::every]
        signals[:, GYR] = _along(axes, gyr)
        signals[:, ANGLE] = _integral(signals[:, GYR], rate_hz)
        moving = smooth[::every] - motion.up[::every] * magnitudes(gravity)[:, None]
        linear = highpass(_along(axes, moving), _POSTURE_HZ, rate_hz, order=2)
        signals[:, TRUE_VELOCITY] = _integral(linear, rate_hz)
        signals[:, TRUE_POSITION] = _integral(signals[:, TRUE_VELOCITY], rate_hz)
        signals[:, HAS_GYROSCOPE] = 1
    signals[:, OFF_SPINE], signals[:, RECORDED] = off_spine, 1
    return signals


def handedness(signals: Floats) -> int:
    """1 if the body rises as it moves left, on the whole, and -1 for its mirror image."""
    _, left, up = signals[:, VELOCITY].T
    return 1 if left @ up >= 0 else -1


def mirrored(signals: Floats) -> Floats:
    return signals * _MIRROR


def compressed(signals: Floats) -> Floats:
    """So that a shuffle and a brisk walk, thirty times as vigorous, both show their shape."""
    return np.arcsinh(signals / _USUAL)


def _body_axes(acc: Floats, up: Floats, rate_hz: float) -> Floats:
    """(3, 3, n): forward, left and up in device axes, at each sample."""
    vertical = np.einsum("ij,ij->i", acc, up)
    braking = -_integral(vertical, rate_hz, 2 * _DRIFT_HZ)[:, None] * (acc - up * vertical[:, None])
    # By the square root of its size, so that rising from a chair does not outvote the steps.
    braking /= np.sqrt(magnitudes(braking) + 0.01)[:, None]
    width = round(_HEADING_S * rate_hz)
    forward = moving_mean(moving_mean(braking, width), width // 4)
    left = unit(cross(up, forward))
    return np.array([cross(left, up).T, left.T, up.T])


def _along(axes: Floats, vectors: Floats) -> Floats:
    return np.einsum("ijn,nj->in", axes, vectors).T


def _integral(rates: Floats, rate_hz: float, drift_hz: float = _DRIFT_HZ) -> Floats:
    total = (np.cumsum(rates, axis=0, dtype=float) - rates / 2) / rate_hz
    return highpass(total, drift_hz, rate_hz, order=2)
