"""The one figure that stands for each clinical test."""

from dataclasses import dataclass

from processing.trial import ClinicalTest


@dataclass(frozen=True)
class Scale:
    key: str  # in `test_result`
    label: str
    unit: str
    digits: int
    higher_is_better: bool


_TIME = Scale("time_s", "Time", "s", 1, higher_is_better=False)
_DISTANCE = Scale("distance_m", "Distance", "m", 0, higher_is_better=True)
SCALES: dict[str, Scale] = {
    ClinicalTest.TEN_METRE: Scale("speed_m_s", "Speed", "m/s", 2, higher_is_better=True),
    ClinicalTest.TWO_MINUTE: _DISTANCE,
    ClinicalTest.SIX_MINUTE: _DISTANCE,
    ClinicalTest.TUG: _TIME,
    ClinicalTest.FIVE_SIT_TO_STAND: _TIME,
    ClinicalTest.CHAIR_STAND: Scale("repetitions", "Rises", "rises", 0, higher_is_better=True),
}
