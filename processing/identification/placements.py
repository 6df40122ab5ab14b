"""Which placements give signals that can be compared with each other."""

from processing.placement import Placement

__all__ = ["comparable"]

# A sensor shows the motion of the body segment that carries it.
_SEGMENTS = (
    {Placement.POCKET, Placement.THIGH, Placement.TWO_THIGHS},
    {Placement.WAIST, Placement.LOWER_BACK},
    {Placement.WAIST, Placement.HIP, Placement.TWO_HIPS},
)


def comparable(a: Placement, b: Placement) -> bool:
    """Whether two walks were recorded on the same part of the body, as far as is known.

    "Other or unknown" is comparable with itself alone.
    """
    return a == b or any(a in segment and b in segment for segment in _SEGMENTS)
