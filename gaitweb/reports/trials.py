"""A subject's measured walks, reduced to what following them over time needs."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from datetime import date
from typing import Any, NamedTuple
from uuid import UUID

from django.db.models import QuerySet

from gaitweb.jobs.models import Status
from gaitweb.recordings import scores
from gaitweb.recordings.models import Recording
from gaitweb.reports.kinds import Kind
from gaitweb.reports.retest import TIMED
from gaitweb.reports.rows import rows_of
from processing.clinical.scales import SCALES
from processing.measures import Measure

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
ANOTHERS = "looks more like another subject's"
NOT_REDONE = "It could not be analysed again. Its page says why."

Estimate = tuple[float, Sequence[float] | None]  # the range holds the truth 19 times in 20


class Trial(NamedTuple):
    id: UUID
    day: date
    kind: Kind
    has_gait: bool  # the few steps to and from a chair are none
    outline: Mapping[str, Any]
    score: scores.Score | None  # only one that has a value
    version: int
    doubts: tuple[str, ...]  # each completes “The walk of such a day ...”

    @property
    def measures(self) -> Mapping[str, Mapping[str, Any]]:
        return self.outline["measures"]

    @property
    def course(self) -> Mapping[str, float] | None:
        return self.outline["course"]

    @property
    def test_result(self) -> Mapping[str, Any]:
        return self.outline["test_result"]

    @property
    def entered(self) -> bool:
        return bool(self.score and self.score.entered)

    @property
    def by_stopwatch(self) -> bool:
        return "time_s" in self.test_result.get("entered", ())

    @property
    def laps_counted(self) -> bool:
        return "lap_count" in self.test_result

    def value(self, key: str) -> float | None:
        return self.measures.get(key, {}).get("value")

    def estimate(self, key: str, timed: bool) -> Estimate | None:
        if not self.has_gait:
            return None
        if timed and key in TIMED and self.course:
            return self.course[key], None
        if key == WAVEFORM_SYMMETRY.key:
            return None if (value := self.outline["symmetry"]) is None else (value, None)
        found = self.measures.get(key, {})
        return (found["value"], found.get("interval")) if "value" in found else None


@dataclass(frozen=True)
class LeftOut:
    id: UUID
    day: date
    kind: Kind
    reason: str


@dataclass(frozen=True)
class Trials:
    """Some walks at one moment, oldest first."""

    counted: list[Trial]
    left_out: list[LeftOut]
    waiting: int  # these are being analysed, so the rest may be only part of the story

    def until(self, day: date) -> "Trials":
        counted = [each for each in self.counted if each.day <= day]
        return Trials(counted, [each for each in self.left_out if each.day <= day], self.waiting)


def measured(walks: QuerySet[Recording]) -> QuerySet[Recording]:
    return walks.filter(status=Status.DONE, analysis__step_count__gt=0)


def trials_of(walks: QuerySet[Recording], prefer: UUID | None = None) -> Trials:
    """In one query. A file counts once: as its first upload that can, or as `prefer`."""
    return _trials_in(rows_of(walks), prefer)


def trials_by_subject(walks: QuerySet[Recording]) -> dict[Any, Trials]:
    """By the subject's id, in one query."""
    own = defaultdict(list)
    for walk in rows_of(walks):
        own[walk.subject_id].append(walk)
    return {subject_id: _trials_in(rows) for subject_id, rows in own.items()}


def _trials_in(walks: Iterable[Recording], prefer: UUID | None = None) -> Trials:
    by_content: dict[str, Trial] = {}
    left_out, waiting = [], 0
    for walk in walks:
        if walk.pending:
            waiting += 1
        elif (trial := _trial(walk)) is None:
            continue
        elif reason := NOT_REDONE if walk.status == Status.FAILED else walk.left_out_because:
            left_out.append(LeftOut(trial.id, trial.day, trial.kind, reason))
        elif walk.sha256 not in by_content or trial.id == prefer:
            by_content[walk.sha256] = trial
    return Trials(
        sorted(by_content.values(), key=lambda trial: trial.day),
        sorted(left_out, key=lambda walk: walk.day),
        waiting,
    )


def may_be_anothers(walk: Recording) -> bool:
    fits_another = hasattr(walk, "checked") and walk.checked.filing == "fits_another"
    return (fits_another or walk.walker_in_doubt) and not walk.walker_confirmed


def score_measure(test: str) -> Measure:
    """A test's score, as trends and changes take it."""
    scale = SCALES[test]
    return Measure(scale.key, scale.label, scale.unit, scale.digits, group="Score", meaning="")


def doubts_in(trials: Iterable[Trial]) -> list[tuple[Trial, str]]:
    return [(trial, " and ".join(trial.doubts)) for trial in trials if trial.doubts]


def _trial(walk: Recording) -> Trial | None:
    """None for a walk that has neither gait nor a score."""
    if (analysis := walk.analysis).version is None:
        return None
    kind, score = Kind.of(walk), scores.score_of(walk)
    has_gait = bool(analysis.step_count) and not kind.from_a_chair
    score = score if score and score.value is not None else None
    if not (has_gait or score):
        return None
    doubts, version = tuple(_doubts(walk)), analysis.version
    return Trial(walk.id, walk.walked_on, kind, has_gait, analysis.outline, score, version, doubts)


def _doubts(walk: Recording) -> Iterator[str]:
    if may_be_anothers(walk):
        yield ANOTHERS
    if walk.unreliable:
        yield "is unreliable, but a clinician accepted it"
    if walk.warned("placement_doubtful"):
        yield "may have been worn elsewhere than stated"
    if walk.date_in_doubt:
        yield "has another date in its file"
