"""Like walks over visits: each day's mean, its uncertainty, the reference, and the change."""

import math
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, replace
from datetime import date
from functools import cached_property, partial
from uuid import UUID

from gaitweb.galleries.models import Subject
from gaitweb.recordings.models import WalkTest
from gaitweb.reports import references
from gaitweb.reports.change import SPEED, Change, judge
from gaitweb.reports.kinds import Kind
from gaitweb.reports.retest import retest_error, speed_between
from gaitweb.reports.score_trends import Scores
from gaitweb.reports.trend import Point, Trend, by_day, mean_range
from gaitweb.reports.trials import WAVEFORM_SYMMETRY, LeftOut, Trial, Trials, doubts_in
from processing.measures import MEASURES, Measure
from processing.placement import Placement

ASYMMETRY = MEASURES["step_time_asymmetry_pct"]
# The retest error is 1.96 √2 standard deviations of one walk, and a likely range is ±1.96.
LIKELY_PER_RETEST_ERROR = 1 / math.sqrt(2)


@dataclass(frozen=True)
class Series:
    """One subject's walks of one kind, oldest first."""

    subject: Subject
    kind: Kind
    trials: Sequence[Trial]
    left_out: Sequence[LeftOut]
    waiting: int
    scores: Scores | None  # of its test, from every placement

    @cached_property
    def visits(self) -> list[list[Trial]]:
        return by_day(self.trials)

    @property
    def walk_ids(self) -> list[UUID]:
        return [trial.id for trial in self.trials]

    @cached_property
    def walked(self) -> list[Trial]:
        """Those whose steps are followed. The few to and from a chair are not."""
        return [trial for trial in self.trials if trial.has_gait]

    @cached_property
    def timed(self) -> bool:
        """A timed speed counts starts and turns and an estimate does not, so they never mix."""
        return bool(self.walked) and all(trial.course for trial in self.walked)

    @property
    def speed_is_scored(self) -> bool:
        """Whether the test's own speed is shown in place of the sensor's."""
        return self.kind.test == WalkTest.TEN_METRE and self.trials[-1].score is not None

    @property
    def basis(self) -> str:
        if self.timed:
            return "Speed and step length are timed over the measured distance."
        return "Speed and step length are the sensor's estimates for steady walking."

    @property
    def retest_note(self) -> str:
        note = "The retest error is how far two walks differ when nothing has changed"
        if self.timed or self.kind.placement == Placement.LOWER_BACK:
            return f"{note}, for someone of this speed."
        return f"{note}. Worn here it is known only for healthy people, and patients may differ."

    @cached_property
    def speed(self) -> Trend:
        return self._trend(MEASURES[SPEED])

    @cached_property
    def trends(self) -> list[Trend]:
        """Speed first."""
        if not self.walked:
            return []
        symmetry = ASYMMETRY if self.kind.placement in ASYMMETRY.placements else WAVEFORM_SYMMETRY
        others = (MEASURES["step_length_m"], MEASURES["cadence_spm"], symmetry)
        return [self.speed, *map(self._trend, others)]

    @property
    def shown_trends(self) -> list[Trend]:
        return self.trends[1:] if self.speed_is_scored else self.trends

    @property
    def doubts(self) -> list[tuple[Trial, str]]:
        return doubts_in(self.trials)

    @property
    def reference_note(self) -> str:
        """How the latest speed stands to its references, or why there are none."""
        return " ".join(map(str, latest.references)) if (latest := self.speed.latest) else ""

    def point(self, trials: Sequence[Trial], measure: Measure = MEASURES[SPEED]) -> Point | None:
        key, timed = measure.key, self.timed
        found = [(trial, *each) for trial in trials if (each := trial.estimate(key, timed))]
        if not found:
            return None
        known, values, ranges = zip(*found, strict=True)
        point = Point(known, values, mean_range([each for each in ranges if each]))
        if not point.likely and (error := self._error(measure, point, point)):
            half, value = LIKELY_PER_RETEST_ERROR * error, point.value
            most = 1 if measure is WAVEFORM_SYMMETRY else math.inf
            point = Point(known, values, (max(value - half, 0), min(value + half, most)))
        if key != SPEED:
            return point
        against = references.for_speed(self.subject, known, point.value, timed)
        return replace(point, references=against)

    def _trend(self, measure: Measure) -> Trend:
        points = [point for trials in self.visits if (point := self.point(trials, measure))]
        reason = self.trials[-1].measures.get(measure.key, {}).get("reason")
        reason = None if points else reason or "Needs a longer, steady walk."
        error = self._error(measure, points[-1], points[-1]) if points else None
        return Trend(measure, points, reason, error, self.waiting, partial(self._judged, measure))

    def _judged(self, measure: Measure, before: Point, after: Point) -> Change:
        return judge(measure, before.value, after.value, self._error(measure, before, after))

    def _error(self, measure: Measure, before: Point, after: Point) -> float | None:
        speed_m_s = speed_between(self._speeds.get(before.day), self._speeds.get(after.day))
        return retest_error(measure.key, self.kind.placement, speed_m_s, self.timed)

    @cached_property
    def _speeds(self) -> dict[date, float]:
        """Each day's mean speed, which sets the retest error."""
        speeds = defaultdict(list)
        for trial in self.walked:
            if estimate := trial.estimate(SPEED, self.timed):
                speeds[trial.day].append(estimate[0])
        return {day: sum(own) / len(own) for day, own in speeds.items()}


def series_of(subject: Subject, trials: Trials) -> list[Series]:
    """The most recently walked kind first."""
    by_kind, scored, left_out = defaultdict(list), defaultdict(list), defaultdict(list)
    for trial in trials.counted:
        by_kind[trial.kind].append(trial)
        if trial.score:
            scored[trial.kind.worn_anywhere].append(trial)
    for walk in trials.left_out:
        left_out[walk.kind].append(walk)
    waiting = trials.waiting
    scores = {kind: Scores(subject, kind, own, waiting) for kind, own in scored.items()}
    return [
        Series(subject, k, by_kind[k], left_out[k], waiting, scores.get(k.worn_anywhere))
        for k in dict.fromkeys(trial.kind for trial in reversed(trials.counted))
    ]


def scores_of(every: Sequence[Series]) -> list[Scores]:
    """In the order in which the tests are listed everywhere."""
    found = {series.scores.kind: series.scores for series in every if series.scores}
    return sorted(found.values(), key=lambda scores: scores.kind.place)
