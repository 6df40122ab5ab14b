"""Find the walking in a recording: bouts, foot contacts, sides and turns."""

from collections.abc import Iterator

import numpy as np

from processing.arrays import Floats, Ints
from processing.motion.calibration import Bias
from processing.motion.preparation import prepare
from processing.placement import Placement
from processing.problems import Notice, UnsupportedError
from processing.recording import Recording
from processing.steps.bouts import FEWEST_STEPS, find_bouts
from processing.steps.chain import find_peaks
from processing.steps.contacts import time_contacts
from processing.steps.rhythm import bounce_of, observe, step_rate_hz
from processing.steps.steadiness import mark_steady
from processing.steps.trunk import find_directions, find_sides
from processing.steps.turns import find_turns
from processing.steps.two_gyroscopes import find_swings
from processing.timing import rate_and_duration
from processing.walk import UNKNOWN_SIDE, Bout, Motion, Turn, Walk

SHORTEST_STRETCH_S = 1.0
MARGIN_STEPS = 2.0  # of motion kept on either side of a bout
LOW_RATE_HZ = 19.0  # a nominal 20 Hz passes
_TRUNK = {Placement.LOWER_BACK, Placement.WAIST, Placement.HIP}

_Steps = tuple[Motion, Floats, Ints]  # a stretch, and the contacts and sides of one bout in it


def find_walk(recording: Recording, placement: Placement, bias: Bias | None = None) -> Walk:
    """The product's default detector. Any recording gives a Walk, perhaps without bouts."""
    stretches = prepare(recording, bias)
    sensor = recording.primary
    has_gravity = recording.has_gravity and sensor.acc_m_s2 is not None
    try:
        found = list(_from_both_legs(recording, stretches))
    except UnsupportedError:
        on_trunk = placement in _TRUNK or sensor is recording.sensors.get("back")
        found = [
            steps
            for stretch in stretches
            for steps in _from_one_sensor(stretch, has_gravity, on_trunk)
        ]

    shows_turns = has_gravity and sensor.gyr_rad_s is not None
    bouts: list[Bout] = []
    turns: list[Turn] = []
    for stretch, contacts_s, sides in found:
        motion = _around(stretch, contacts_s)
        own_turns = find_turns(motion, contacts_s) if shows_turns else []
        bouts.append(Bout(motion, contacts_s, sides, mark_steady(motion, contacts_s, own_turns)))
        turns += own_turns
    return Walk(
        placement=placement,
        has_gravity=has_gravity,
        stretches=stretches,
        bouts=tuple(bouts),
        turns=tuple(turns) if shows_turns else None,
        warnings=tuple(_warnings(recording)),
    )


def _from_one_sensor(stretch: Motion, has_gravity: bool, on_trunk: bool) -> Iterator[_Steps]:
    if len(stretch.acc_m_s2) < SHORTEST_STRETCH_S * stretch.rate_hz:
        return
    body = observe(stretch, has_gravity)
    for peaks in find_bouts(body, find_peaks(body, step_rate_hz(body)), on_trunk):
        motion = _around(stretch, peaks.time_s)
        load_m_s2 = bounce_of(motion, has_gravity)
        directions = find_directions(motion) if on_trunk and has_gravity else None
        if directions:  # a landing foot brakes the trunk as well as lifting it
            load_m_s2 = load_m_s2 - directions.forward_m_s2
        contacts_s = time_contacts(motion.time_s, load_m_s2, motion.rate_hz, peaks)
        if directions:
            yield stretch, contacts_s, find_sides(motion, directions, contacts_s)
        else:
            yield stretch, contacts_s, np.full(len(contacts_s), UNKNOWN_SIDE)


def _from_both_legs(recording: Recording, stretches: tuple[Motion, ...]) -> Iterator[_Steps]:
    """The two-gyroscope detector's runs, cut where the primary sensor has a gap."""
    starts_s = np.array([stretch.start_s for stretch in stretches])
    for run in (run for swings in find_swings(recording) for run in swings.runs):
        holders = np.searchsorted(starts_s, run.step_times_s, side="right") - 1
        for index in np.unique(holders[holders >= 0]):
            stretch = stretches[index]
            end_s = stretch.start_s + len(stretch.acc_m_s2) / stretch.rate_hz
            inside = (holders == index) & (run.step_times_s <= end_s)
            if inside.sum() >= FEWEST_STEPS:
                yield stretch, run.step_times_s[inside], run.sides[inside]


def _around(stretch: Motion, times_s: Floats) -> Motion:
    margin_s = MARGIN_STEPS * float(np.median(np.diff(times_s)))
    return stretch.between(times_s[0] - margin_s, times_s[-1] + margin_s)


def _warnings(recording: Recording) -> Iterator[Notice]:
    sensor = recording.primary
    if sensor.acc_m_s2 is None:
        yield Notice(
            "no_accelerometer",
            "The recording holds no acceleration, so turns cannot be found and steps need a "
            "gyroscope on each leg. Record the accelerometer too.",
        )
    elif not recording.has_gravity:
        yield Notice(
            "no_vertical",
            "The recording leaves gravity out, so the main direction of movement stands in for "
            "the vertical. Steps are counted, but their timing and length are less certain, and "
            "sides and turns cannot be found. Record acceleration with gravity next time.",
        )
    rate_hz = rate_and_duration(sensor.time_s)[0]
    if 0 < rate_hz < LOW_RATE_HZ:
        yield Notice(
            "coarse_steps",
            f"At {rate_hz:.2g} samples a second, steps may be missed and their timing is coarse. "
            "Record at 50 samples a second or more.",
        )
