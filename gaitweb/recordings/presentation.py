"""A stored analysis, arranged for reading."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

from gaitweb.jobs.models import Status
from gaitweb.recordings.models import Analysis, Recording
from gaitweb.web.charts import Chart, Line
from processing.measures import MEASURES, Measure

STAGES = {
    "": "Waiting for its turn",
    "reading": "Reading the file",
    "steps": "Finding the steps",
    "measures": "Measuring the walk",
    "identifying": "Comparing with the gallery",
}
HEADLINE = ("speed_m_s", "cadence_spm", "step_length_m", "step_count", "distance_m")


@dataclass(frozen=True)
class Reading:
    measure: Measure
    value: float | None = None
    interval: list[float] | None = None
    reason: str | None = None


def readings(result: Mapping[str, Any]) -> dict[str, Reading]:
    stored = result["measures"]
    return {
        key: Reading(measure, **stored[key]) for key, measure in MEASURES.items() if key in stored
    }


def stages(walk: Recording) -> list[tuple[str, str]]:
    """Each stage's label, and whether it is done, current or to come."""
    now = list(STAGES).index(walk.stage) if walk.status == Status.RUNNING else 0
    return [
        (label, "done" if at < now else "current" if at == now else "later")
        for at, label in enumerate(STAGES.values())
    ]


def analysis_panels(analysis: Analysis) -> dict[str, Any]:
    found = readings(analysis.result)
    return {
        "analysis": analysis,
        "result": analysis.result,
        "headline": [found[key] for key in HEADLINE],
        "readings": list(found.values()),
        "gyroscopes": _gyroscopes((analysis.result["comparison"] or {}).get("gyroscopes")),
    }


def _gyroscopes(traces: Mapping[str, Any] | None) -> Chart | None:
    if not traces:
        return None
    count = len(traces["left_rad_s"])
    time_s = [round(traces["start_s"] + at / traces["rate_hz"], 3) for at in range(count)]
    # In this order, the left leg gets the colour that its steps have in the signal's plot.
    lines = [Line(side.title(), time_s, traces[f"{side}_rad_s"]) for side in ("right", "left")]
    return Chart("Swing of the left and right leg over time", "Time (s)", "Swing (rad/s)", lines)
