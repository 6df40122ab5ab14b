"""How much two walks of one person differ when nothing has changed."""

from collections.abc import Mapping

# Provisional until benchmarks/accuracy/retest.py has measured them.
RETEST_ERROR: Mapping[str, float] = {
    "speed_m_s": 0.1,
    "step_length_m": 0.05,
    "cadence_spm": 5.0,
    "step_time_asymmetry_pct": 4.0,
}
