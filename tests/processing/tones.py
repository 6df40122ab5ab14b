"""Walks made of pure tones, whose measures can be worked out on paper."""

import numpy as np

from processing.placement import Placement
from processing.walk import Bout, Motion, Walk

STEP_S, RATE_HZ = 0.5, 100.0


def tone_walk(up=None, forward=None, sideways=None, *, contacts_s=None, sides=None, unsteady=()):
    """Each direction maps harmonics of the stride to amplitudes of acceleration, in m/s²."""
    contacts_s = np.arange(1, 42) * STEP_S if contacts_s is None else np.asarray(contacts_s)
    phase = np.pi * np.arange(round((contacts_s[-1] + 0.5) * RATE_HZ)) / RATE_HZ / STEP_S
    linear = np.column_stack(
        [
            sum((size * np.cos(n * phase) for n, size in (tones or {}).items()), 0 * phase)
            for tones in (forward, sideways, up)
        ]
    )
    vertical = np.tile([0.0, 0.0, 1.0], (len(phase), 1))
    motion = Motion(0.0, RATE_HZ, linear + 9.81 * vertical, None, linear, vertical)
    steady = ~np.isin(np.arange(len(contacts_s)), [0, *unsteady])
    sides = np.zeros(len(contacts_s), int) if sides is None else np.asarray(sides)
    return Walk(Placement.LOWER_BACK, True, (motion,), (Bout(motion, contacts_s, sides, steady),))
