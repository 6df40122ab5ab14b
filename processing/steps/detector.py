"""The default step detector for one sensor, wherever it is worn."""

from dataclasses import dataclass, replace

import numpy as np

from processing.arrays import Floats, Ints, median
from processing.placement import Placement
from processing.segments import LEG, TRUNK
from processing.steps.bouts import FEWEST_STEPS, find_bouts, find_likely_bout
from processing.steps.chain import NARROW_BAND, Peaks, find_chains, find_peaks
from processing.steps.contacts import time_contacts
from processing.steps.limb import read_limb
from processing.steps.reconciling import reconcile
from processing.steps.rhythm import Body, bounce_of, observe, step_rate_hz
from processing.steps.trunk import find_directions, find_sides
from processing.walk import UNKNOWN_SIDE, Motion

SHORTEST_STRETCH_S = 1.0
MARGIN_STEPS = 2.0  # of motion kept on either side of a bout
RECOUNT_REACH = 1.25  # steps beyond either end of a bout


@dataclass(frozen=True)
class Contacts:
    """The foot contacts of one bout."""

    motion: Motion
    time_s: Floats
    sides: Ints
    sure: bool = True
    doubt: str | None = None  # why the count may be far off, as a clause


def detect_steps(
    stretch: Motion, has_gravity: bool, placement: Placement, count_ratio: float = 1.0
) -> list[Contacts]:
    """The bouts of a stretch.

    `count_ratio` is a count made by eye over that of a run without it: 2 where strides were taken
    for steps. It settles the rhythm within the walking that was found, and finds no more.
    """
    if len(stretch.acc_m_s2) < SHORTEST_STRETCH_S * stretch.rate_hz:
        return []
    body = observe(stretch, has_gravity)
    found = _unguided(stretch, body, has_gravity, placement)
    if count_ratio == 1 or not found:
        return found
    return [
        _contacts(stretch, bout, has_gravity, placement)
        for bout in _recounted(body, found, count_ratio)
    ]


def _unguided(
    stretch: Motion, body: Body, has_gravity: bool, placement: Placement
) -> list[Contacts]:
    on_trunk = placement in TRUNK
    limb = None if on_trunk or not has_gravity else read_limb(stretch, body)
    barred = np.zeros(len(body.time_s), bool) if limb is None else limb.barred
    peaks = find_peaks(body, step_rate_hz(body))
    bouts = find_bouts(body, peaks, on_trunk, barred)
    likely = [] if bouts or barred.any() else find_likely_bout(body, peaks, on_trunk)
    found = [_contacts(stretch, bout, has_gravity, placement) for bout in bouts or likely]
    if limb is None or not limb.strides:
        return [replace(each, sure=not likely) for each in found]
    counts = reconcile(
        [each.time_s for each in found], limb, on_leg=placement in {*LEG, Placement.TWO_THIGHS}
    )
    return [
        Contacts(around(stretch, time_s), time_s, _no_sides(time_s), not likely, doubt)
        for time_s, doubt in counts
    ]


def _recounted(body: Body, found: list[Contacts], count_ratio: float) -> list[Peaks]:
    intervals_s = np.concatenate([np.diff(each.time_s) for each in found])
    peaks = find_peaks(body, step_rate_hz(body, count_ratio / intervals_s.mean()), NARROW_BAND)
    reach_s = RECOUNT_REACH * peaks.period_s
    walked = np.zeros(len(peaks), bool)
    for each in found:
        first_s, last_s = each.time_s[[0, -1]]
        walked |= (peaks.time_s > first_s - reach_s) & (peaks.time_s < last_s + reach_s)
    peaks = peaks[np.flatnonzero(walked)]
    if not len(peaks):
        return []
    # Someone saw these steps, so they need not be high, only as high as each other.
    peaks = replace(peaks, standing=peaks.height_m_s2 / np.median(peaks.height_m_s2))
    return [peaks[chain] for chain in find_chains(peaks) if len(chain) >= FEWEST_STEPS]


def around(stretch: Motion, steps_s: Floats) -> Motion:
    margin_s = MARGIN_STEPS * float(median(np.diff(steps_s)))
    return stretch.between(steps_s[0] - margin_s, steps_s[-1] + margin_s)


def _no_sides(time_s: Floats) -> Ints:
    return np.full(len(time_s), UNKNOWN_SIDE)


def _contacts(stretch: Motion, peaks: Peaks, has_gravity: bool, placement: Placement) -> Contacts:
    motion = around(stretch, peaks.time_s)
    bounce_m_s2, sides = bounce_of(motion, has_gravity), _no_sides(peaks.time_s)
    if not (placement in TRUNK and has_gravity):
        return Contacts(motion, time_contacts(motion, bounce_m_s2, peaks), sides)
    directions = find_directions(motion)
    # A landing foot brakes the trunk as well as lifting it.
    time_s = time_contacts(motion, bounce_m_s2 - directions.forward_m_s2, peaks)
    # Away from the spine, the pelvis's own turning can outweigh the sway.
    if placement == Placement.LOWER_BACK or motion.gyr_rad_s is not None:
        sides = find_sides(motion, directions, time_s)
    return Contacts(motion, time_s, sides)
