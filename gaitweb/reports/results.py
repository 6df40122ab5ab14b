"""What one day's walks show: a figure for each test, with its references and its change."""

from dataclasses import dataclass
from datetime import date

from gaitweb.galleries.models import Subject
from gaitweb.recordings.models import Recording, WalkTest
from gaitweb.reports.kinds import Kind
from gaitweb.reports.progress import Series, series_of
from gaitweb.reports.trend import Point, Step, Trend
from gaitweb.reports.trials import Trials


@dataclass(frozen=True)
class Result:
    """A test's score, or a free walk's speed, as the mean of a day's like trials."""

    kind: Kind
    trend: Trend  # up to that day

    @property
    def mean(self) -> Point:
        return self.trend.points[-1]

    @property
    def step(self) -> Step | None:
        """Since the last like visit."""
        return self.trend.steps[-1] if self.trend.steps else None


@dataclass(frozen=True)
class Standing:
    """One walk's own figure, beside the result of its day."""

    own: Point
    result: Result


def results_on(subject: Subject, trials: Trials, day: date) -> list[Result]:
    every = series_of(subject, trials.until(day))
    found = (_result(series) for series in every if series.trials[-1].day == day)
    by_kind = {result.kind: result for result in found if result and result.mean.day == day}
    return sorted(by_kind.values(), key=lambda result: result.kind.place)


def series_until(walk: Recording, subject: Subject, trials: Trials) -> Series | None:
    """The walk's own, up to its day. None if the walk does not count."""
    every = series_of(subject, trials.until(walk.walked_on))
    return next((series for series in every if walk.pk in series.walk_ids), None)


def standing_in(series: Series, walk: Recording) -> Standing | None:
    """None for a test without a score, or a free walk without a speed."""
    result = _result(series)
    if not (result and (own := [t for t in result.mean.trials if t.id == walk.pk])):
        return None
    point = series.scores.point(own) if series.scores else series.point(own)
    return Standing(point, result) if point else None


def _result(series: Series) -> Result | None:
    if series.scores:
        return Result(series.scores.kind, series.scores.trend)
    if series.kind.test == WalkTest.FREE and series.speed.points:
        return Result(series.kind, series.speed)
    return None
