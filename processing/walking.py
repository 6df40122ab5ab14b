"""Find the walking in a recording: bouts, foot contacts, sides and turns."""

import numpy as np

from processing.motion.calibration import Bias
from processing.motion.filters import bandpass, local_maxima
from processing.motion.preparation import prepare
from processing.placement import Placement
from processing.recording import Recording
from processing.walk import Bout, Motion, Walk


def find_walk(recording: Recording, placement: Placement, bias: Bias | None = None) -> Walk:
    stretches = prepare(recording, bias)
    bouts = tuple(bout for motion in stretches for bout in _bouts(motion))
    return Walk(placement, recording.has_gravity, stretches, bouts)


def _bouts(motion: Motion) -> list[Bout]:
    bounce = bandpass(motion.linear_m_s2[:, 2], 0.5, 2.4, motion.rate_hz)
    peaks = local_maxima(bounce)
    times_s = motion.time_s[peaks[bounce[peaks] > 0.3]] - 0.06
    return [
        Bout(
            motion.between(run[0] - 1, run[-1] + 1),
            run,
            np.zeros(len(run), dtype=int),
            (np.arange(len(run)) > 1) & (np.arange(len(run)) < len(run) - 1),
        )
        for run in np.split(times_s, np.flatnonzero(np.diff(times_s) > 2) + 1)
        if len(run) >= 4
    ]
