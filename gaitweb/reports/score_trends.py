"""A test's score over visits. Where the phone was worn makes no difference to it."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property

from gaitweb.galleries.models import Subject
from gaitweb.recordings.models import Pace, WalkTest
from gaitweb.reports import references
from gaitweb.reports.change import SPEED, Change, Verdict, judge, not_judged
from gaitweb.reports.kinds import Kind
from gaitweb.reports.retest import retest_error
from gaitweb.reports.trend import Point, Trend, by_day, mean_range
from gaitweb.reports.trials import Trial, doubts_in, score_measure
from processing.clinical.timed_walk import DURATION_S
from processing.measures import Measure
from processing.placement import Placement
from processing.trial import ClinicalTest

PUBLISHED = "That error is published for comfortable pace after stroke (Hosoi et al. 2023)."
OWN = "That error is our own for walking speed, over the test's time."
UNKNOWN = "gaitweb holds no retest error for this test{}, so the difference may be chance."
TWO_WAYS = "Counted laps and an estimate are mixed here. Enter the missing lap count."
TWO_CLOCKS = "A stopwatch and the sensor are mixed here, and a stopwatch reads a little longer."


@dataclass(frozen=True)
class Scores:
    """One subject's scored trials of one test, protocol, pace and aid, oldest first."""

    subject: Subject
    kind: Kind  # with no placement
    trials: Sequence[Trial]
    waiting: int

    @cached_property
    def measure(self) -> Measure:
        return score_measure(self.kind.test)

    @cached_property
    def trend(self) -> Trend:
        points = [self.point(trials) for trials in by_day(self.trials)]
        error = self._error(points[-1:])
        return Trend(self.measure, points, None, error, self.waiting, self._judged)

    @property
    def doubts(self) -> list[tuple[Trial, str]]:
        return doubts_in(self.trials)

    def point(self, trials: Sequence[Trial]) -> Point:
        values = [trial.test_result[self.measure.key] for trial in trials]
        ranges = [r for trial in trials if (r := trial.test_result.get("distance_interval_m"))]
        point = Point(trials, values, mean_range(ranges) if len(ranges) == len(values) else None)
        found = references.for_score(self.subject, trials, point.value, self.measure.decimals)
        return replace(point, references=found)

    def _judged(self, before: Point, after: Point) -> Change:
        trials = (*before.trials, *after.trials)
        if len({trial.laps_counted for trial in trials}) > 1:
            return not_judged(self.measure, before.value, after.value, TWO_WAYS)
        change = judge(self.measure, before.value, after.value, self._error([before, after]))
        is_speed = self.kind.test == WalkTest.TEN_METRE
        if change.verdict != Verdict.NOT_JUDGED:
            return replace(change, remark=PUBLISHED if is_speed else OWN)
        clocks = {trial.by_stopwatch for trial in trials}
        mixed = TWO_CLOCKS if len(clocks) > 1 and not is_speed else ""
        unknown = UNKNOWN.format(" at this pace" if is_speed else "")
        return replace(change, remark=f"{unknown} {mixed}".strip())

    def _error(self, points: Sequence[Point]) -> float | None:
        """At the points' mean speed. None for a test that has no known retest error."""
        score = sum(point.value for point in points) / len(points)
        if self.kind.test == WalkTest.TEN_METRE and self.kind.pace in ("", Pace.NORMAL):
            return retest_error(SPEED, Placement.LOWER_BACK, score, timed=True)
        if (duration_s := DURATION_S.get(ClinicalTest(self.kind.test))) is None:
            return None
        # Counted laps owe nothing to the wearing, so they take the lower back's smaller error.
        placements = {
            Placement.LOWER_BACK if trial.laps_counted else trial.kind.placement
            for point in points
            for trial in point.trials
        }
        speed_m_s = max(score / duration_s, 0.01)
        return duration_s * max(retest_error(SPEED, each, speed_m_s) or 0 for each in placements)
