"""A visit is one subject's clinic recordings of one day. It is derived, and has no table."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from datetime import date
from typing import Any
from uuid import UUID

from django.db.models import Count, F, QuerySet

from gaitweb.galleries.models import Subject
from gaitweb.galleries.services.locking import held
from gaitweb.jobs.models import Status
from gaitweb.recordings import scores
from gaitweb.recordings.models import Recording, WalkTest
from gaitweb.recordings.presentation import cautions
from gaitweb.recordings.score_details import details
from gaitweb.reports.change import quantity
from gaitweb.reports.kinds import Kind
from gaitweb.reports.results import Result, results_on
from gaitweb.reports.trials import Trial, trials_of
from gaitweb.web.reading_words import in_plain_words
from gaitweb.workflows.services.lists import with_headlines
from processing.measures import MEASURES

GAIT = ("cadence_spm", "step_length_m")


@dataclass(frozen=True)
class Tally:
    test: WalkTest
    count: int  # of its recordings


@dataclass(frozen=True)
class Listed:
    day: date
    tests: Sequence[Tally]


@dataclass(frozen=True)
class Entry:
    """One trial of a result."""

    trial: Trial
    walk: Recording
    value: float
    details: Sequence[tuple[str, str]]


@dataclass(frozen=True)
class Section:
    result: Result
    entries: Sequence[Entry]
    cautions: Sequence[str]

    @property
    def kind(self) -> Kind:
        return self.result.kind


@dataclass(frozen=True)
class Uncounted:
    walk: Recording
    reason: str


@dataclass(frozen=True)
class Visit:
    subject: Subject
    day: date
    sections: Sequence[Section]
    uncounted: Sequence[Uncounted]
    waiting: int  # of all the subject's walks


def walks_of(subject: Subject, day: date) -> QuerySet[Recording]:
    return _in_clinic(subject).filter(walked_on=day).order_by("created_at", "id")


def days_of(subject: Subject) -> list[date]:
    """The latest first."""
    days = _in_clinic(subject).order_by("-walked_on").values_list("walked_on", flat=True)
    return list(days.distinct())


def listed(subject: Subject, days: Sequence[date]) -> list[Listed]:
    rows = _in_clinic(subject).filter(walked_on__in=days).order_by()
    counts: dict[date, dict[str, int]] = defaultdict(dict)
    for day, test, count in rows.values_list("walked_on", "test").annotate(Count("id")):
        counts[day][test] = count
    return [Listed(d, [Tally(t, counts[d][t]) for t in WalkTest if t in counts[d]]) for d in days]


def visit_on(subject: Subject, day: date) -> Visit:
    rows = with_headlines(walks_of(subject, day)).annotate(
        test_result=F("analysis__result__test_result"), warnings=F("analysis__result__warnings")
    )
    with held(subject):  # so that the day's walks and their history are of one moment
        trials, walks = trials_of(subject.recordings.all()), {walk.pk: walk for walk in rows}
    results = [each for each in results_on(subject, trials, day) if not each.kind.from_home]
    sections = [_section(result, walks) for result in results]
    shown = {entry.walk.pk for section in sections for entry in section.entries}
    counted = {trial.id for trial in trials.counted}
    uncounted = [
        Uncounted(walk, _why_not(walk, pk in counted))
        for pk, walk in walks.items()
        if pk not in shown
    ]
    return Visit(subject, day, sections, uncounted, trials.waiting)


def _in_clinic(subject: Subject) -> QuerySet[Recording]:
    return subject.recordings.filter(from_home=False)


def _section(result: Result, walks: Mapping[UUID, Any]) -> Section:
    entries, numbers = [], defaultdict(list)
    for number, (trial, value) in enumerate(result.mean.each, start=1):
        walk = walks[trial.id]
        entries.append(Entry(trial, walk, value, _details(walk)))
        warned = [in_plain_words(each["message"]) for each in cautions(walk, walk.warnings)]
        for words in (*(f"The walk {doubt}." for doubt in trial.doubts), *warned):
            numbers[words].append(str(number))
    told = [
        words if len(own) == len(entries) else f"Trial {', '.join(own)}: {words}"
        for words, own in numbers.items()
    ]
    return Section(result, entries, told)


def _details(walk: Any) -> list[tuple[str, str]]:
    gait = [(MEASURES[key], getattr(walk.analysis, key)) for key in GAIT]
    gait = [] if Kind.of(walk).from_a_chair else gait
    own = [(measure.name, quantity(value, measure)) for measure, value in gait if value]
    found = walk.test_result or {}
    if found.get("distance_interval_m") and found["lap_count"] is None:
        return [("Distance", "estimated from the steps"), *details(found), *own]
    return [*details(found), *own]


def _why_not(walk: Recording, counts: bool) -> str:
    if walk.pending:
        return "It is being analysed."
    if walk.status != Status.DONE:
        return "It could not be analysed. Its page says why."
    if walk.left_out_because:
        return walk.left_out_because
    score = scores.score_of(walk)
    if score and score.value is None:
        return f"No score. {score.reason}"
    if not (score or walk.analysis.step_count):
        return "No walking was found in it."
    if counts:
        return "Its speed could not be measured. Its page has its other figures."
    return "Its file was uploaded before, and counts once."
