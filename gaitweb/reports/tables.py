"""Walks and steps as flat rows, the same in CSV and JSON. Column names carry their units."""

import json
from collections.abc import Iterator, Mapping
from typing import Any

from django.core.serializers.json import DjangoJSONEncoder
from django.db.models import F, QuerySet

from gaitweb.jobs.models import Status
from gaitweb.recordings import scores
from gaitweb.recordings.models import Recording
from gaitweb.recordings.presentation import cautions
from gaitweb.reports.spreadsheets import to_csv
from gaitweb.workflows.services.lists import with_headlines
from processing.measures import MEASURES

# Each column, and the field that it comes from.
DETAILS = {
    "walk_id": "id",
    "gallery": "gallery__name",
    "simulated": "gallery__simulated",
    "subject": "subject__code",
    "date": "walked_on",
    **{name: name for name in ("test", "pace", "aid", "placement")},
    **{name: name for name in ("known_distance_m", "known_steps", "trim_start_s", "trim_end_s")},
    "file": "name",
    "sha256": "sha256",
    "notes": "notes",
    "status": "status",
    "error": "error",
}
# These came after release 1.0.0, so they stand last.
LATER_DETAILS = {
    **{name: f"subject__{name}" for name in ("condition", "affected_side")},
    **{name: name for name in ("from_home", "timing", "course_m", "stopwatch_s", "laps")},
    **{name: name for name in ("part_lap_m", "repetitions", "edges_s")},
}
TEST_FIGURES = (
    *("time_s", "distance_m", "speed_m_s", "repetitions", "time_to_last_stand_s", "failed_rises"),
    *("slowing_pct", "step_count", "turn_speed_deg_s", "lap_count", "part_lap_m"),
)
WITH_RANGE = ("speed_m_s", "step_length_m", "distance_m")
WALK_COLUMNS = (
    *DETAILS,
    "duplicate",
    *MEASURES,
    *(f"{end}_{key}" for key in WITH_RANGE for end in ("low", "high")),
    *("timed_speed_m_s", "timed_step_length_m", "symmetry", "warnings", "analysis_version"),
    *("revision", "unreliable", "left_out_because", "calibrated_by"),
    *LATER_DETAILS,
    *("score", "score_unit", "score_entered", "no_score_because"),
    *(f"test_{key}" for key in (*TEST_FIGURES, "low_distance_m", "high_distance_m", "entered")),
)
RESULT_PARTS = ("measures", "course", "warnings", "calibrated_by")
STEP_FIELDS = ("time_s", "side", "steady", "length_m", "duration_s", "level")


def walk_rows(walks: QuerySet[Recording]) -> Iterator[dict[str, Any]]:
    """One query, however many walks, and none of the bulky parts of their results."""
    details = DETAILS | LATER_DETAILS
    rows = with_headlines(walks).annotate(
        **{f"detail_{column}": F(field) for column, field in details.items()},
        **{part: F(f"analysis__result__{part}") for part in RESULT_PARTS},
        symmetry=F("analysis__result__characteristics__symmetry"),
    )
    for walk in rows.order_by("subject__code", "walked_on", "created_at", "id").iterator():
        cells = {column: getattr(walk, f"detail_{column}") for column in details}
        cells |= _results(walk) | _test(walk) if walk.status == Status.DONE else {}
        cells["edges_s"] = " ".join(f"{edge}={s:g}" for edge, s in (walk.edges_s or {}).items())
        cells["duplicate"] = walk.duplicate_of_id is not None
        yield {
            column: None if cells.get(column) == "" else cells.get(column)
            for column in WALK_COLUMNS
        }


def _results(walk: Any) -> dict[str, Any]:
    measures, course = walk.measures or {}, walk.course or {}
    cells = {key: reading["value"] for key, reading in measures.items()}
    for key in WITH_RANGE:
        low, high = measures.get(key, {}).get("interval") or (None, None)
        cells |= {f"low_{key}": low, f"high_{key}": high}
    return cells | {
        "timed_speed_m_s": course.get("speed_m_s"),
        "timed_step_length_m": course.get("step_length_m"),
        "symmetry": walk.symmetry,
        "warnings": " ".join(each["message"] for each in cautions(walk, walk.warnings or ())),
        "analysis_version": walk.analysis.version,
        "revision": walk.revision,
        "unreliable": walk.unreliable,
        "left_out_because": walk.left_out_because,
        "calibrated_by": " ".join(walk.calibrated_by or ()),
    }


def _test(walk: Recording) -> dict[str, Any]:
    if (score := scores.score_of(walk)) is None:
        return {}
    found = walk.analysis.outline["test_result"]
    low, high = found.get("distance_interval_m", (None, None))
    return {f"test_{key}": found.get(key) for key in TEST_FIGURES} | {
        "score": score.value,
        "score_unit": score.unit,
        "score_entered": None if score.value is None else bool(score.entered),
        "no_score_because": score.reason,
        "test_low_distance_m": low,
        "test_high_distance_m": high,
        "test_entered": " ".join(found.get("entered", ())),
    }


def walks_csv(walks: QuerySet[Recording]) -> bytes:
    return to_csv(WALK_COLUMNS, (list(row.values()) for row in walk_rows(walks)))


def steps_csv(result: Mapping[str, Any]) -> bytes:
    unknown = [None] * len(result["step_times_s"])  # to the method that stored the result
    steps = zip(*(result["steps"].get(field, unknown) for field in STEP_FIELDS), strict=True)
    return to_csv(("step", *STEP_FIELDS), ((n, *step) for n, step in enumerate(steps, start=1)))


def glossary() -> dict[str, dict[str, str]]:
    return {
        key: {"name": measure.name, "unit": measure.unit, "meaning": measure.meaning}
        for key, measure in MEASURES.items()
    }


def to_json(document: Any) -> bytes:
    return json.dumps(document, cls=DjangoJSONEncoder, ensure_ascii=False, indent=1).encode()
