"""The retest error that holds between visits, for the place where the sensor was worn."""

from collections.abc import Mapping

from processing.measures.retest import RETEST_ERROR
from processing.placement import Placement

# A phone sits differently each time it is put on, which the general figures leave out.
# `python -m benchmarks.accuracy rewearing` measures these.
REWORN: Mapping[Placement, Mapping[str, float]] = {
    Placement.POCKET: {"speed_m_s": 0.21, "step_length_m": 0.07, "symmetry": 0.10},
    Placement.WAIST: {"speed_m_s": 0.22, "step_length_m": 0.07, "symmetry": 0.19},
}


def retest_error(key: str, placement: str) -> float | None:
    """None where it was never measured. Unlisted placements take the waist's wider figures."""
    errors = [RETEST_ERROR]
    if placement != Placement.LOWER_BACK:
        errors.append(REWORN.get(Placement(placement), REWORN[Placement.WAIST]))
    return max((each[key] for each in errors if key in each), default=None)
