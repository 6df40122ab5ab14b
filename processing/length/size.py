"""The walker's size, from whatever was measured."""

import math
from dataclasses import dataclass

from processing.problems import Notice
from processing.walker import Walker

ASSUMED_HEIGHT_M = 1.70
ASSUMED_HEIGHT_MARGIN = 0.12  # 1.51 m to 1.92 m, as a logarithm
LEG_SHARE = 0.53  # of height, from the hip joint to the floor
LEG_SHARE_RANGE = (0.42, 0.62)


@dataclass(frozen=True)
class Size:
    height_m: float  # of a person of usual build who steps like this one
    words: str  # completes "Estimated from the motion and ..."
    margin: float = 0.0
    warnings: tuple[Notice, ...] = ()


def size_of(walker: Walker) -> Size:
    height_m, leg_m = _measured(walker.height_m), _measured(walker.leg_length_m)
    if height_m is None:
        if leg_m is not None:
            return Size(leg_m / LEG_SHARE, f"a leg length of {leg_m:.2f} m")
        words = f"an assumed height of {ASSUMED_HEIGHT_M:.2f} m"
        message = f"Step length, speed and distance rest on {words}. Give the person's height."
        warning = Notice("height_assumed", message)
        return Size(ASSUMED_HEIGHT_M, words, ASSUMED_HEIGHT_MARGIN, (warning,))
    words = f"a height of {height_m:.2f} m"
    if leg_m is None:
        return Size(height_m, words)
    if not LEG_SHARE_RANGE[0] <= leg_m / height_m <= LEG_SHARE_RANGE[1]:
        message = (
            f"A leg length of {leg_m:.2f} m does not fit {words}, and was not used. "
            "Measure from the hip joint to the floor."
        )
        return Size(height_m, words, warnings=(Notice("leg_length_doubtful", message),))
    # The leg makes the step, but its upper end is harder to find than the top of the head.
    both_m = math.sqrt(height_m * leg_m / LEG_SHARE)
    return Size(both_m, f"{words} with a leg length of {leg_m:.2f} m")


def _measured(metres: float | None) -> float | None:
    return metres if metres is not None and 0 < metres < math.inf else None
