"""From a recording as read to even, level, bias-free stretches of motion."""

import numpy as np

from processing.motion.attitude import level, level_by_attitude
from processing.motion.resampling import resample
from processing.papers.sun.attitude import attitude_from_rest
from processing.papers.sun.bias import Bias, estimate_bias
from processing.recording import Recording, Sensor
from processing.timing import stretches
from processing.walk import Motion

RATE_HZ = 100.0


def prepare(recording: Recording, bias: Bias | None = None) -> tuple[Motion, ...]:
    """Each gap-free stretch of the primary sensor at `RATE_HZ`.

    `bias` is the device's own, from a still recording; without it, each stretch's still periods
    give one. A recording of gyroscopes alone gets an acceleration of zero.
    """
    sensor = recording.primary
    has_gravity = recording.has_gravity and sensor.acc_m_s2 is not None
    parts = stretches(sensor.time_s, recording.pauses_s)
    return tuple(_motion(sensor, part, has_gravity, bias) for part in parts)


def _motion(sensor: Sensor, part: slice, has_gravity: bool, bias: Bias | None) -> Motion:
    time_s = sensor.time_s[part]
    acc = np.zeros((len(time_s), 3)) if sensor.acc_m_s2 is None else sensor.acc_m_s2[part]
    # With each axis contiguous, NumPy works along the samples and not in threes.
    acc = np.asfortranarray(resample(time_s, acc, RATE_HZ)[1])
    gyr = sensor.gyr_rad_s
    if gyr is not None:
        gyr = np.asfortranarray(resample(time_s, gyr[part], RATE_HZ)[1])
    bias = bias or estimate_bias(acc, gyr, RATE_HZ)
    if has_gravity:
        acc = acc - bias.acc_m_s2
    if gyr is not None:
        gyr = gyr - bias.gyr_rad_s
    attitude = attitude_from_rest(acc, gyr, RATE_HZ) if has_gravity and gyr is not None else None
    if attitude is None:
        linear, up = level(acc, gyr, RATE_HZ, has_gravity)
    else:
        linear, up = level_by_attitude(attitude, acc)
    return Motion(float(time_s[0]), RATE_HZ, acc, gyr, linear, up)
