"""Stance, swing and double support, from a sensor on the lower back.

After a heel strike the trunk's vertical acceleration peaks, dips as the other foot leaves the
ground, and peaks again as the new leg takes the weight. The dip is taken as toe-off.
"""

import numpy as np

from processing.measures.value import Value, missing
from processing.measures.waveform import sample
from processing.steps.table import Steps
from processing.walk import Walk

KEYS = (
    "stance_time_s",
    "swing_time_s",
    "double_support_time_s",
    "stance_pct",
    "double_support_pct",
)
PHASES = np.linspace(0, 0.5, 26)  # of a step: toe-off comes in its first half
LATEST_PEAK = 0.3


def support_times(walk: Walk, steps: Steps) -> dict[str, Value]:
    rows = np.flatnonzero(steps.typical)
    duration_s = steps.duration_s[rows]
    times_s = steps.time_s[rows - 1, None] + duration_s[:, None] * PHASES
    vertical = sample(walk, steps, rows, times_s, axis=2)
    padded = np.hstack([vertical[:, :1], vertical, vertical[:, -1:]])
    vertical = (padded[:, :-2] + 2 * vertical + padded[:, 2:]) / 4

    falling = np.diff(vertical, axis=1) < 0
    dips = falling[:, :-1] & ~falling[:, 1:]
    peak = PHASES[vertical[:, PHASES <= LATEST_PEAK].argmax(axis=1)]
    dips &= PHASES[1:-1] > peak[:, None]
    seen = dips.any(axis=1)
    if seen.sum() < max(4, len(rows) / 2):
        return missing("Toe-off does not show clearly enough in this walk.", *KEYS)

    step_s = steps.mean(steps.duration_s)
    both_down_s = step_s * float(PHASES[1:-1][dips[seen].argmax(axis=1)].mean())
    stance_s, double_support_s = step_s + both_down_s, 2 * both_down_s
    shares_pct = (50 * each / step_s for each in (stance_s, double_support_s))
    values = (stance_s, step_s - both_down_s, double_support_s, *shares_pct)
    return dict(zip(KEYS, map(Value, values), strict=True))
