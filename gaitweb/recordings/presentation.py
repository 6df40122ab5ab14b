"""A stored analysis, arranged for reading."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from typing import Any

from gaitweb.jobs.models import Status
from gaitweb.recordings.models import Analysis, Recording
from gaitweb.recordings.scored import score_panel
from gaitweb.web.charts import Chart, Line
from gaitweb.wording import long_day
from processing import pipeline
from processing.measures import MEASURES, Measure
from processing.placement import Placement

STAGES = {
    "": "Waiting for its turn",
    "reading": "Reading the file",
    "steps": "Finding the steps",
    "measures": "Measuring the walk",
    "identifying": "Comparing with the gallery",
}
HEADLINE = ("speed_m_s", "cadence_spm", "step_length_m", "step_count", "distance_m")
OF_GAIT_ALONE = {
    *("unreliable", "height_assumed", "leg_length_doubtful", "length_untested"),
    *("no_steady_walking", "uncertain_walking", "not_level_walking"),
    *("calibration_doubtful", "calibration_outdated"),
}


@dataclass(frozen=True)
class Reading:
    measure: Measure
    value: float | None = None
    interval: list[float] | None = None
    reason: str | None = None


@dataclass(frozen=True)
class Legs:
    left: Reading
    right: Reading

    @property
    def name(self) -> str:
        return self.left.measure.name.removeprefix("Left ").capitalize()

    @property
    def left_pct(self) -> float:
        left, right = self.left.value or 0, self.right.value or 0
        return 100 * left / (left + right)


def readings(result: Mapping[str, Any]) -> dict[str, Reading]:
    stored = result["measures"]
    return {
        key: Reading(measure, **stored[key]) for key, measure in MEASURES.items() if key in stored
    }


def legs(found: Mapping[str, Reading]) -> list[Legs]:
    """Each measure that the walk has for both legs."""
    pairs = [
        (left, found.get(key.replace("left_", "right_")))
        for key, left in found.items()
        if key.startswith("left_")
    ]
    return [Legs(left, right) for left, right in pairs if left.value and right and right.value]


def stages(walk: Recording) -> list[tuple[str, str]]:
    """Each stage's label, and whether it is done, current or to come."""
    now = list(STAGES).index(walk.stage) if walk.status == Status.RUNNING else 0
    return [
        (label, "done" if at < now else "current" if at == now else "later")
        for at, label in enumerate(STAGES.values())
    ]


def cautions(
    walk: Recording, warnings: Iterable[Mapping[str, str]], *, with_gait: bool = False
) -> list[Mapping[str, str]]:
    """The analysis's warnings that still stand, and those about the record around it.

    Of a test from a chair only the score is shown, unless it is `with_gait`.
    """
    with_gait = with_gait or not walk.from_a_chair
    settled = {"distance_doubtful"} if walk.distance_confirmed else set()
    hidden = settled if with_gait else settled | OF_GAIT_ALONE
    found = [warning for warning in warnings if warning["code"] not in hidden]
    if with_gait and walk.subject and (doubt := walk.subject.height_in_doubt):
        found.append({"code": "height_doubtful", "message": f"{doubt} Correct or confirm it."})
    if walk.file_date and walk.date_in_doubt:
        given, held = long_day(walk.walked_on), long_day(walk.file_date)
        message = f"This walk is dated {given}, but its file was recorded on {held}."
        found.append({"code": "date_doubtful", "message": message})
    return found


def calibrating_walks(walk: Recording, result: Mapping[str, Any]) -> list[Recording]:
    walks = walk.gallery.recordings.filter(pk__in=result.get("calibrated_by", ()))
    return list(walks.order_by("walked_on", "created_at"))


def analysis_panels(walk: Recording, analysis: Analysis) -> dict[str, Any]:
    result, found = analysis.result, readings(analysis.result)
    suggested = result.get("suggested_placement")
    return {
        "analysis": analysis,
        "result": result,
        "has_gait": result["status"] == "ok" and not walk.from_a_chair,
        "cautions": cautions(walk, result["warnings"]),
        "outdated_method": analysis.version != pipeline.VERSION,
        "suggested_placement": suggested and Placement(suggested).label,
        "calibrated_by": calibrating_walks(walk, result),
        "legs": legs(found),
        "headline": [found[key] for key in HEADLINE],
        "readings": list(found.values()),
        "gyroscopes": _gyroscopes((analysis.result["comparison"] or {}).get("gyroscopes")),
    } | score_panel(walk, result)


def _gyroscopes(traces: Mapping[str, Any] | None) -> Chart | None:
    if not traces:
        return None
    count = len(traces["left_rad_s"])
    time_s = [round(traces["start_s"] + at / traces["rate_hz"], 3) for at in range(count)]
    # In this order, the left leg gets the colour that its steps have in the signal's plot.
    lines = [Line(side.title(), time_s, traces[f"{side}_rad_s"]) for side in ("right", "left")]
    return Chart("Swing of the left and right leg over time", "Time (s)", "Swing (rad/s)", lines)
