"""The one figure that stands for each clinical test."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

from gaitweb.recordings.models import Recording, WalkTest

UNSCORED = "It was analysed before tests were scored. Analyse it again to score it."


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
    WalkTest.TEN_METRE: Scale("speed_m_s", "Speed", "m/s", 2, higher_is_better=True),
    WalkTest.TWO_MINUTE: _DISTANCE,
    WalkTest.SIX_MINUTE: _DISTANCE,
    WalkTest.TUG: _TIME,
    WalkTest.FIVE_SIT_TO_STAND: _TIME,
    WalkTest.CHAIR_STAND: Scale("repetitions", "Rises", "rises", 0, higher_is_better=True),
}


@dataclass(frozen=True)
class Score(Scale):
    value: float | None
    entered: bool  # a person gave it, or a figure that it rests on
    reason: str | None  # why there is no value

    def __str__(self) -> str:
        return "No score" if self.value is None else f"{self.value:.{self.digits}f} {self.unit}"


def score_of(walk: Recording) -> Score | None:
    """None for a free walk, and for one with no analysis. It needs only the outline loaded."""
    analysis = getattr(walk, "analysis", None)
    return score_in(analysis.outline["test_result"], walk.test) if analysis else None


def score_in(found: Mapping[str, Any], test: str) -> Score | None:
    """From a stored `test_result`, which names its own test while a change of test waits."""
    if (scale := SCALES.get(found.get("test", test))) is None:
        return None
    value = found.get(scale.key)
    reason = (found.get("reason") or UNSCORED) if value is None else None
    return Score(**vars(scale), value=value, entered=bool(found.get("entered")), reason=reason)
