"""What Nasr and Nadeem's four step-length methods share."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from processing.arrays import Floats
from processing.motion.filters import lowpass
from processing.papers.common.requirements import require_accelerometer
from processing.problems import UnsupportedError
from processing.steps.table import Steps
from processing.walk import Bout, Walk
from processing.walker import Lesson, Walker

_LEG_SHARE_OF_HEIGHT = 0.53
SET_FROM_THIS_WALK = "Its constant is set from this walk's known distance, so the two must agree."


@dataclass(frozen=True)
class Estimate:
    steps: Steps
    step_m: Floats  # one for each row of `steps`
    note: str  # what the lengths rest on
    lesson: Lesson | None = None  # what this walk alone shows about its walker


def leg_length_m(walker: Walker) -> float:
    if walker.leg_length_m:
        return walker.leg_length_m
    if walker.height_m:
        return _LEG_SHARE_OF_HEIGHT * walker.height_m
    raise UnsupportedError("This method needs the person's leg length or height. Enter either.")


def require_walking(walk: Walk) -> None:
    if not any(len(bout.step_times_s) > 1 for bout in walk.bouts):
        raise UnsupportedError("No walking was found.")


def vertical_by_step(walk: Walk, cutoff_hz: float | None = None) -> list[tuple[Floats, float]]:
    """For each contact: vertical acceleration between the mid-stances around it, and its rate."""
    require_walking(walk)
    for bout in walk.bouts:
        require_accelerometer([bout.motion])
    if not walk.has_gravity:
        raise UnsupportedError(
            "This method needs to know which way is up, and the recording has gravity taken out. "
            "Record acceleration with gravity."
        )
    spans = []
    for bout in walk.bouts:
        vertical, rate_hz = bout.motion.linear_m_s2[:, 2], bout.motion.rate_hz
        if cutoff_hz:
            vertical = lowpass(vertical, cutoff_hz, rate_hz)
        spans += [(vertical[a : b + 1], rate_hz) for a, b in pairwise(_mid_stances(bout))]
    return spans


def mean_by_distance(values: Sequence[float], lessons: Sequence[Mapping[str, float]]) -> float:
    """A longer measured walk says more about a constant."""
    return float(np.average(values, weights=[lesson["distance_m"] for lesson in lessons]))


def _mid_stances(bout: Bout) -> list[int]:
    """Where the body is highest, and so accelerates downwards most, before and after each step."""
    motion, times_s = bout.motion, bout.step_times_s
    step_s = float(np.median(np.diff(times_s))) if len(times_s) > 1 else 0.5
    bounce = lowpass(motion.linear_m_s2[:, 2], 1.4 / step_s, motion.rate_hz)
    edges = (np.r_[times_s[0] - step_s, times_s, times_s[-1] + step_s] - motion.start_s) * (
        motion.rate_hz
    )
    windows = edges[:-1, None] + np.diff(edges)[:, None] * [0.2, 0.95]
    within = windows.astype(int).clip(0, len(bounce) - 1).tolist()
    return [first + int(bounce[first : last + 1].argmin()) for first, last in within]
