"""How much two walks of one person differ when nothing has changed."""

from collections.abc import Mapping

# The smallest detectable change at 95 %, between repeated 10 m walks of healthy people with the
# sensor on the lower back. `python -m benchmarks.accuracy retest` measures it.
RETEST_ERROR: Mapping[str, float] = {
    "speed_m_s": 0.17,
    "step_length_m": 0.05,
    "cadence_spm": 9.0,
    "step_time_asymmetry_pct": 5.5,
}
