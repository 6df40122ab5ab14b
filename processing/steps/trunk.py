"""What a sensor on the trunk adds: the walker's own directions, and from them the sides.

The body vaults over the stance leg like an upturned pendulum, so it slows while it rises. That
shows which way is forward however the device is turned, and so which way is left. On one foot
the body falls towards the other: its sideways speed changes to the right during a left stance.
"""

from dataclasses import dataclass

import numpy as np

from processing.arrays import Floats, Ints
from processing.motion.attitude import unit
from processing.motion.filters import moving_mean
from processing.walk import LEFT, RIGHT, UNKNOWN_SIDE, Motion

SAME_FOOT_COST = 3.0  # in steps' worth of evidence; a pivot can hide a step
# The mean evidence under which no sides are given. Without a gyroscope, tilt passes for sway.
CLEAR_WITH_GYROSCOPE, CLEAR_WITHOUT = 0.3, 0.6
_DRIFT_S = 2.0


@dataclass(frozen=True)
class Directions:
    forward: Floats  # a unit vector in device axes
    forward_m_s2: Floats
    left_m_s2: Floats


def find_directions(motion: Motion) -> Directions:
    acc, up = motion.acc_m_s2, motion.up
    level = acc - up * np.einsum("ij,ij->i", acc, up)[:, None]
    climb = np.cumsum(motion.linear_m_s2[:, 2])
    climb -= moving_mean(climb, round(_DRIFT_S * motion.rate_hz))
    forward = (climb.mean() - climb) @ level
    forward, left = unit(np.array([forward, np.cross(np.einsum("ij->j", up), forward)]))
    return Directions(forward, level @ forward, level @ left)


def find_sides(motion: Motion, directions: Directions, contacts_s: Floats) -> Ints:
    """The foot of each contact; unknown throughout where the sway does not alternate clearly."""
    time_s, step_s = motion.time_s, np.gradient(contacts_s)

    def over_each_step(rate: Floats, share: float = 0.0) -> Floats:
        edges_s = contacts_s + share * step_s
        change = np.diff(np.interp(edges_s, time_s, np.cumsum(rate)))
        # Against the neighbours' mean, so that leaning into a turn favours neither foot.
        padded = np.concatenate([change[1:2], change, change[-2:-1]])
        change = change - (padded[:-2] + padded[2:]) / 2
        return np.clip(change / (np.abs(change).mean() + 1e-9), -1, 1)

    evidence = over_each_step(directions.left_m_s2)
    if motion.gyr_rad_s is not None:
        # As a foot lands, the pelvis swings forward on that side and tips down on the other.
        yaw = over_each_step(np.einsum("ij,ij->i", motion.gyr_rad_s, motion.up), -0.5)
        roll = over_each_step(motion.gyr_rad_s @ directions.forward, -0.3)
        evidence = (2 * evidence + yaw - roll) / 4
    sides = _mostly_alternating(np.append(evidence, 0.0))
    least = CLEAR_WITHOUT if motion.gyr_rad_s is None else CLEAR_WITH_GYROSCOPE
    clear = np.mean(evidence * sides[:-1]) > least
    return sides if clear else np.full(len(sides), UNKNOWN_SIDE)


def _mostly_alternating(for_right: Floats) -> Ints:
    """Viterbi's algorithm. `lead` is the best path ending right, less the best ending left."""
    leads, lead = [], 0.0
    for evidence in for_right.tolist():
        lead = 2 * evidence - max(-2 * SAME_FOOT_COST, min(lead, 2 * SAME_FOOT_COST))
        leads.append(lead)
    sides = [RIGHT if lead > 0 else LEFT]
    for lead in leads[-2::-1]:
        sides.append(sides[-1] if lead * sides[-1] > 2 * SAME_FOOT_COST else -sides[-1])
    return np.array(sides[::-1])
