"""A subject's measured walks, reduced to what following them over time needs."""

import math
from collections.abc import Mapping
from dataclasses import astuple, dataclass
from datetime import date
from typing import Any
from uuid import UUID

from django.db.models import F, QuerySet

from gaitweb.jobs.models import Status
from gaitweb.recordings.models import Aid, Pace, Recording, WalkTest
from gaitweb.reports.retest import retest_error
from processing.measures import Measure
from processing.placement import Placement

# Stands in for step time asymmetry where the placement cannot give that.
WAVEFORM_SYMMETRY = Measure(
    "symmetry",
    "Symmetry",
    "",
    2,
    "Symmetry",
    "How alike the two steps look to the sensor. 1 is exactly. A sensor on one side reads below 1 "
    "in anyone, so follow the trend and not the level.",
    less_certain=True,
)
TIMED = ("speed_m_s", "step_length_m")
# The retest error is 1.96 √2 standard deviations of one walk, and a likely range is ±1.96.
LIKELY_PER_RETEST_ERROR = 1 / math.sqrt(2)


@dataclass(frozen=True)
class Kind:
    """Walks are compared only with others that agree in all of these."""

    placement: str
    test: str
    pace: str
    aid: str

    @classmethod
    def of(cls, walk: Recording) -> "Kind":
        return cls(walk.placement, walk.test, walk.pace, walk.aid)

    @property
    def key(self) -> str:
        return ".".join(astuple(self))

    @property
    def label(self) -> str:
        pace = f"{Pace(self.pace).label} pace" if self.pace else "pace not stated"
        aid = "no aid" if self.aid == Aid.NONE else f"aid: {Aid(self.aid).label}"
        parts = (WalkTest(self.test).label, pace, Placement(self.placement).label, aid)
        return ", ".join(parts).capitalize()


@dataclass(frozen=True)
class Estimate:
    value: float
    likely: tuple[float, float] | None  # meant to hold the true value 19 times in 20


@dataclass(frozen=True)
class Trial:
    id: UUID
    day: date
    kind: Kind
    measures: Mapping[str, Mapping[str, Any]]
    course: Mapping[str, float] | None
    symmetry: float | None
    may_be_anothers: bool

    def value(self, key: str) -> float | None:
        return self.measures.get(key, {}).get("value")

    def estimate(self, key: str, *, timed: bool = False) -> Estimate | None:
        if timed and key in TIMED and self.course:
            value, interval = self.course[key], None
        elif key == WAVEFORM_SYMMETRY.key and self.symmetry is not None:
            value, interval = self.symmetry, None
        elif (measured := self.value(key)) is None:
            return None
        else:
            value, interval = measured, self.measures[key]["interval"]
        if interval is None and (error := retest_error(key, self.kind.placement)):
            half = LIKELY_PER_RETEST_ERROR * error
            most = 1 if key == WAVEFORM_SYMMETRY.key else math.inf
            interval = max(value - half, 0), min(value + half, most)
        return Estimate(value, interval and (interval[0], interval[1]))


def measured(walks: QuerySet[Recording]) -> QuerySet[Recording]:
    return walks.filter(status=Status.DONE, analysis__step_count__gt=0)


def trials_of(walks: QuerySet[Recording], prefer: UUID | None = None) -> list[Trial]:
    """Oldest first, in one query. A file counts once: as its first upload, or as `prefer`."""
    rows = measured(walks).order_by("created_at", "id")
    by_content: dict[str, Trial] = {}
    for row in rows.values(
        *("id", "sha256", "walked_on", "placement", "test", "pace", "aid"),
        measures=F("analysis__result__measures"),
        course=F("analysis__result__course"),
        symmetry=F("analysis__result__characteristics__symmetry"),
        filing=F("checked__filing"),
    ):
        if row["sha256"] not in by_content or row["id"] == prefer:
            by_content[row["sha256"]] = Trial(
                row["id"],
                row["walked_on"],
                Kind(row["placement"], row["test"], row["pace"], row["aid"]),
                row["measures"],
                row["course"],
                row["symmetry"],
                row["filing"] == "fits_another",
            )
    return sorted(by_content.values(), key=lambda trial: trial.day)
