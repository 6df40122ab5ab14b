"""How the sensor's velocity oscillates around each step.

Walking vaults the body over one leg after the other, so its velocity swings once a step, and the
further the longer the step. A limp or a waddle adds motion that repeats only once a stride and
carries the body nowhere. A Fourier series over the strides around each step tells the two apart.

Only lengths of vectors are used, so the device's orientation does not matter. Nothing is
integrated over time, so nothing drifts, and no gyroscope is needed.
"""

from dataclasses import dataclass

import numpy as np

from processing.arrays import Floats, median
from processing.walk import Motion, Walk

SAMPLES = 64  # in a window of two strides
HARMONICS = np.arange(1, 9)  # of the stride; the second is the step
STRIDE_RANGE = (0.6, 1.5)  # times the bout's median: a hesitation is not one long, slow stride
STILL_M_S = 1e-4  # keeps logarithms finite
LEAST_LIFT_M_S = 0.01  # a limb's motion can cancel the body's for a step or two

# A Hann window of two strides leaks nothing from gravity, or from one harmonic into the next.
_PHASE = 2 * np.pi * (np.arange(SAMPLES) + 0.5) / SAMPLES
_FOURIER = 2 / SAMPLES * (1 - np.cos(_PHASE)) * np.exp(-2j * HARMONICS[:, None] * _PHASE)


@dataclass(frozen=True)
class Oscillation:
    """One value for each foot contact, describing the step that ends there."""

    swing_m_s: Floats  # amplitude of the velocity at the step frequency
    step_s: Floats  # half of the stride centred on the step
    limp: Floats  # ln(all velocity / that which both steps share); 0 in perfectly even gait
    waddle: Floats  # ln(all level velocity / that at the step frequency)
    lift_m_s: Floats  # the upright part of `swing_m_s`, to which a swinging thigh adds little


def measure_oscillation(walk: Walk) -> Oscillation:
    starts_s = [motion.start_s for motion in walk.stretches]
    by_stretch: dict[int, list[Floats]] = {}
    for bout in walk.bouts:
        index = int(np.searchsorted(starts_s, bout.step_times_s.mean())) - 1
        by_stretch.setdefault(max(index, 0), []).append(_strides(bout.step_times_s))
    parts = [_measure(walk.stretches[at], *np.hstack(each)) for at, each in by_stretch.items()]
    return Oscillation(*np.hstack(parts))


def _strides(contacts_s: Floats) -> Floats:
    """Two rows: the middle of each step, and the duration of the stride centred there."""
    before_s, after_s = 2 * contacts_s[0] - contacts_s[2:0:-1], 2 * contacts_s[-1] - contacts_s[-2]
    padded_s = np.concatenate([before_s, contacts_s, [after_s]])
    middle_s = (padded_s[1:] + padded_s[:-1]) / 2
    stride_s = middle_s[2:] - middle_s[:-2]
    return np.array([middle_s[1:-1], np.clip(stride_s, *median(stride_s) * np.array(STRIDE_RANGE))])


def _measure(motion: Motion, middle_s: Floats, stride_s: Floats) -> Floats:
    time_s = motion.time_s
    # A window that would overhang the data slides inside it.
    start_s = np.maximum(np.minimum(middle_s - stride_s, time_s[-1] - 2 * stride_s), time_s[0])
    edges_s = start_s[:, None] + stride_s[:, None] * np.linspace(0, 2, SAMPLES + 1)
    acc = _means(motion.acc_m_s2 - motion.acc_m_s2.mean(axis=0), motion, edges_s)
    up = _means(motion.up, motion, edges_s[:, ::SAMPLES])
    up /= np.maximum(np.linalg.norm(up, axis=0), 1e-9)

    velocity = acc @ _FOURIER.T * (stride_s[:, None] / (2 * np.pi * HARMONICS))
    power = (np.abs(velocity) ** 2).sum(axis=0)
    upright = np.abs((velocity * up).sum(axis=0)) ** 2
    level = np.abs(power - upright) + STILL_M_S**2
    power += STILL_M_S**2
    return np.array(
        [
            np.sqrt(power[:, 1]),
            stride_s / 2,
            np.log(power.sum(axis=1) / power[:, 1::2].sum(axis=1)) / 2,
            np.log(level.sum(axis=1) / level[:, 1]) / 2,
            np.sqrt(upright[:, 1] + LEAST_LIFT_M_S**2),
        ]
    )


def _means(values: Floats, motion: Motion, edges_s: Floats) -> Floats:
    """Means by (axis, window, part). Point samples would fold heel impacts into the rhythm."""
    time_s = motion.time_s + 0.5 / motion.rate_hz
    sums = np.array([np.interp(edges_s, time_s, np.cumsum(axis)) for axis in values.T])
    return np.diff(sums) / (np.diff(edges_s) * motion.rate_hz)
