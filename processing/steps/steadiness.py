"""Which steps are steady walking: no start, stop, turn or hesitation."""

from collections.abc import Sequence

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from processing.arrays import Flags, Floats, median
from processing.walk import Motion, Turn

END_STEPS = 2  # contacts that belong to a start or a stop
CUT_STEPS = 1.25  # a walk this close to the end of the data was cut there, and did not stop
OFF_TIME = 1.35  # a step this many times longer or shorter than that foot's usual one
FAINT = 0.5  # a stride with under this share of the usual bounce is a shuffle on the spot
_NEIGHBOURS = 15  # steps of the same foot that say what is usual


def mark_steady(motion: Motion, contacts_s: Floats, turns: Sequence[Turn]) -> Flags:
    """For each contact, whether the step that ends there is steady."""
    durations_s = np.diff(contacts_s)
    usual_s = _usual(durations_s)
    steady = np.abs(np.log(durations_s / usual_s)) < np.log(OFF_TIME)

    time_s = motion.time_s
    energy = np.diff(np.interp(contacts_s, time_s, np.cumsum(motion.linear_m_s2[:, 2] ** 2)))
    steady &= energy / durations_s >= FAINT**2 * _usual(energy / durations_s)

    middles_s = contacts_s[1:] - durations_s / 2
    for turn in turns:
        first, last = np.searchsorted(middles_s, (turn.start_s, turn.end_s))
        steady[first:last] = False
    step_s = median(durations_s)
    if contacts_s[0] - time_s[0] > CUT_STEPS * step_s:
        steady[: END_STEPS - 1] = False
    if time_s[-1] - contacts_s[-1] > CUT_STEPS * step_s:
        steady[-END_STEPS:] = False
    return np.concatenate([[False], steady])


def _usual(values: Floats) -> Floats:
    """The running median of every other value, so that a lopsided gait is its own standard."""
    usual = np.empty(len(values))
    for foot in range(min(2, len(values))):
        own = values[foot::2]
        width = min(_NEIGHBOURS, len(own))
        medians = median(sliding_window_view(own, width), axis=1)
        usual[foot::2] = medians[np.clip(np.arange(len(own)) - width // 2, 0, len(medians) - 1)]
    return usual
