"""A stored walk's score, on its test's scale."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

from gaitweb.recordings.models import Recording
from processing.clinical.scales import SCALES, Scale

UNSCORED = "It was analysed before tests were scored. Analyse it again to score it."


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
