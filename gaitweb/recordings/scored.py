"""A clinical test's result, arranged for its page."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

from gaitweb.recordings.models import Recording
from gaitweb.recordings.score_details import details
from gaitweb.recordings.scores import score_of
from gaitweb.recordings.services.entries import any_entered
from processing.trial import TUG_EDGES


@dataclass(frozen=True)
class Part:
    """A phase of the test, or a rest."""

    name: str
    kind: str
    start_s: float
    end_s: float
    entered: bool  # its start
    left_pct: float  # on the timeline
    width_pct: float

    @property
    def duration_s(self) -> float:
        return self.end_s - self.start_s


def phase_name(key: str) -> str:
    return key.replace("_", " ").capitalize()


def edges_of(walk: Recording) -> dict[str, float]:
    """Where each edge of a Timed Up and Go stands, as the sensor saw it or as it was moved."""
    result = walk.analysis.result if hasattr(walk, "analysis") else {}
    found = result.get("test_result") or {}
    seen_s = {"stand_up": found.get("start_s"), "end": found.get("end_s")}
    for phase in found.get("phases") or ():
        if phase["name"] in TUG_EDGES[:-1]:
            after = TUG_EDGES[TUG_EDGES.index(phase["name"]) + 1]
            seen_s |= {phase["name"]: phase["start_s"], after: phase["end_s"]}
    return {key: round(at_s, 2) for key, at_s in seen_s.items() if at_s is not None} | walk.edges_s


def score_panel(walk: Recording, result: Mapping[str, Any]) -> dict[str, Any]:
    if (score := score_of(walk)) is None:
        return {}
    found = result.get("test_result")
    panel = {"score": score, "test_result": found, "any_entered": any_entered(walk)}
    if score.value is None or found is None:
        return panel
    laps = found["laps"] or []
    return panel | {
        "score_details": details(found),
        "parts": _parts(found),
        "laps": laps,
        "fastest_lap_m_s": max((lap["speed_m_s"] for lap in laps), default=None),
    }


def _parts(found: Mapping[str, Any]) -> list[Part]:
    start_s, end_s = found["start_s"], found["end_s"]
    if start_s is None or end_s is None or end_s <= start_s:
        return []
    scale = 100 / (end_s - start_s)
    return [
        Part(
            name=phase_name(each["name"]),
            kind=each["name"],
            start_s=each["start_s"],
            end_s=each["end_s"],
            entered=each["name"] in found["entered"],
            left_pct=scale * (each["start_s"] - start_s),
            width_pct=scale * (each["end_s"] - each["start_s"]),
        )
        for each in (*(found["phases"] or ()), *(found["rests"] or ()))
    ]
