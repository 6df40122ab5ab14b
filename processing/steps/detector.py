"""The default step detector for one sensor, wherever it is worn."""

from dataclasses import dataclass

import numpy as np

from processing.arrays import Floats, Ints
from processing.steps.bouts import find_bouts, find_likely_bout
from processing.steps.chain import Peaks, find_peaks
from processing.steps.contacts import time_contacts
from processing.steps.rhythm import bounce_of, observe, step_rate_hz
from processing.steps.trunk import find_directions, find_sides
from processing.walk import UNKNOWN_SIDE, Motion

SHORTEST_STRETCH_S = 1.0
MARGIN_STEPS = 2.0  # of motion kept on either side of a bout


@dataclass(frozen=True)
class Contacts:
    """The foot contacts of one bout."""

    motion: Motion
    time_s: Floats
    sides: Ints
    sure: bool = True


def detect_steps(stretch: Motion, has_gravity: bool, on_trunk: bool) -> list[Contacts]:
    if len(stretch.acc_m_s2) < SHORTEST_STRETCH_S * stretch.rate_hz:
        return []
    body = observe(stretch, has_gravity)
    peaks = find_peaks(body, step_rate_hz(body))
    bouts = find_bouts(body, peaks, on_trunk)
    return [
        _contacts(around(stretch, bout.time_s), bout, has_gravity, on_trunk, sure=bool(bouts))
        for bout in bouts or find_likely_bout(body, peaks, on_trunk)
    ]


def around(stretch: Motion, steps_s: Floats) -> Motion:
    margin_s = MARGIN_STEPS * float(np.median(np.diff(steps_s)))
    return stretch.between(steps_s[0] - margin_s, steps_s[-1] + margin_s)


def _contacts(
    motion: Motion, peaks: Peaks, has_gravity: bool, on_trunk: bool, sure: bool
) -> Contacts:
    bounce_m_s2 = bounce_of(motion, has_gravity)
    if not (on_trunk and has_gravity):
        time_s = time_contacts(motion, bounce_m_s2, peaks)
        return Contacts(motion, time_s, np.full(len(time_s), UNKNOWN_SIDE), sure)
    directions = find_directions(motion)
    # A landing foot brakes the trunk as well as lifting it.
    time_s = time_contacts(motion, bounce_m_s2 - directions.forward_m_s2, peaks)
    return Contacts(motion, time_s, find_sides(motion, directions, time_s), sure)
