"""Turns, from the gyroscope's rate about the vertical."""

import numpy as np

from processing.arrays import Floats, median
from processing.motion.filters import moving_mean, runs
from processing.walk import Motion, Turn

SMALLEST_DEG = 45.0
PEAK_DEG_S = 20.0  # a slower change of heading is a curve, walked as the straight is
EDGE_DEG_S = 10.0
EDGE_SHARE = 0.15  # of the peak rate: smoothing widens a brisk turn


def find_turns(motion: Motion, contacts_s: Floats) -> list[Turn]:
    """The turns of one bout; none without a gyroscope."""
    if motion.gyr_rad_s is None:
        return []
    stride_s = 2 * float(median(np.diff(contacts_s)))
    yaw_deg_s = np.degrees(np.einsum("ij,ij->i", motion.gyr_rad_s, motion.up))
    # A mean over one stride cancels the swing of pelvis, leg or arm.
    yaw_deg_s = moving_mean(yaw_deg_s, round(stride_s * motion.rate_hz))
    time_s, turns = motion.time_s, []
    for sign in (1, -1):
        for part in runs(sign * yaw_deg_s > EDGE_DEG_S):
            rate = sign * yaw_deg_s[part]
            angle_deg = float(rate.sum()) / motion.rate_hz
            brisk_s = time_s[part][rate > EDGE_SHARE * rate.max()]
            walking = brisk_s[0] < contacts_s[-1] and brisk_s[-1] > contacts_s[0]
            if walking and angle_deg >= SMALLEST_DEG and rate.max() >= PEAK_DEG_S:
                turns.append(Turn(float(brisk_s[0]), float(brisk_s[-1]), sign * angle_deg))
    return sorted(turns, key=lambda turn: turn.start_s)
