"""From a peak of the bounce to the moment that the foot landed."""

import numpy as np

from processing.arrays import Floats
from processing.motion.filters import lowpass
from processing.steps.chain import Peaks
from processing.walk import Motion

JOLT_CUTOFF_HZ = 10.0
LEAD_STEPS = 0.17  # a foot lands about this long before the peak of the load
SPREAD_S = 0.06
DELAY_S = 0.02  # from the heel to the trunk
_SPREADS = np.linspace(-3, 3, 37)


def time_contacts(motion: Motion, load_m_s2: Floats, peaks: Peaks) -> Floats:
    """The centre of the steep rise of the load before each peak.

    A centre, unlike the steepest sample, does not jump between two rises of nearly equal size.
    """
    jolt = np.gradient(lowpass(load_m_s2, JOLT_CUTOFF_HZ, motion.rate_hz, order=2)).clip(0)
    # A step that came early is searched within its own interval, which keeps the order.
    period_s = np.minimum(peaks.period_s, np.diff(peaks.time_s, prepend=-np.inf))
    spread_s = np.minimum(SPREAD_S, period_s / 8)
    at_s = (peaks.time_s - LEAD_STEPS * period_s)[:, None] + np.outer(spread_s, _SPREADS)
    weights = np.interp(at_s, motion.time_s, jolt) ** 2 + 1e-12
    weights *= np.exp(-0.5 * _SPREADS**2)
    return np.maximum((weights * at_s).sum(axis=1) / weights.sum(axis=1) - DELAY_S, motion.start_s)
