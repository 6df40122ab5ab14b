"""The signal that the result page plots."""

import math
from typing import Any

import numpy as np

from processing.walk import Walk

RATE_HZ = 50
MOST_POINTS = 200_000


def vertical_trace(walk: Walk) -> list[dict[str, Any]]:
    """Vertical acceleration of each gap-free stretch, thinned by averaging neighbours."""
    total = sum(len(motion.linear_m_s2) for motion in walk.stretches)
    stretches = []
    for motion in walk.stretches:
        block = max(round(motion.rate_hz / RATE_HZ), math.ceil(total / MOST_POINTS), 1)
        vertical = motion.linear_m_s2[:, 2].astype(float)
        means = vertical[: len(vertical) // block * block].reshape(-1, block).mean(axis=1)
        stretches.append(
            {
                "start_s": float(motion.start_s + (block - 1) / 2 / motion.rate_hz),
                "rate_hz": float(motion.rate_hz / block),
                "values": np.round(means, 2).tolist(),
            }
        )
    return stretches
