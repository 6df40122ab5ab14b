"""One figure over visits, whether a gait measure or a test's score."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from datetime import date
from functools import cached_property
from itertools import groupby

from gaitweb.reports.change import Change, not_judged
from gaitweb.reports.references import Reference
from gaitweb.reports.trials import Trial
from processing.measures import Measure

UNFINISHED = "Some of this subject's walks are being analysed. Look again shortly."
OTHER_METHOD = (
    "Different versions of the method measured these visits, and that alone moves the figures. "
    "Analyse the earlier walks again."
)


@dataclass(frozen=True)
class Point:
    """The mean of one day's like trials."""

    trials: Sequence[Trial]
    values: Sequence[float]  # of each trial
    likely: tuple[float, float] | None
    references: Sequence[Reference] = ()

    @property
    def day(self) -> date:
        return self.trials[0].day

    @property
    def value(self) -> float:
        return sum(self.values) / len(self.values)

    @property
    def each(self) -> list[tuple[Trial, float]]:
        return list(zip(self.trials, self.values, strict=True))

    @property
    def made_of(self) -> str:
        count, entered = len(self.trials), sum(trial.entered for trial in self.trials)
        if count == 1:
            return "entered by hand" if entered else ""
        return f"mean of {count} ({entered} entered)" if entered else f"mean of {count} trials"

    @property
    def line(self) -> Reference | None:
        """The reference that a plot shows."""
        return next((each for each in self.references if each.line), None)

    @property
    def reference(self) -> float | None:
        return line.value if (line := self.line) else None

    def same_method(self, other: "Point") -> bool:
        return len({trial.version for trial in (*self.trials, *other.trials)}) == 1


@dataclass(frozen=True)
class Step:
    """From an earlier visit to the latest."""

    since: date
    change: Change


@dataclass(frozen=True)
class Trend:
    measure: Measure
    points: Sequence[Point]
    reason: str | None  # why there are no points
    retest_error: float | None  # at the latest visit
    waiting: int  # walks being analysed, during which no change is judged
    judged: Callable[[Point, Point], Change]

    @property
    def latest(self) -> Point | None:
        return self.points[-1] if self.points else None

    @cached_property
    def steps(self) -> list[Step]:
        """Since the first visit and, if that is another, since the last but one."""
        starts = [*self.points[:-1][:1], *self.points[1:-1][-1:]]
        return [Step(start.day, self.between(start, self.points[-1])) for start in starts]

    def between(self, before: Point, after: Point) -> Change:
        if self.waiting or not before.same_method(after):
            reason = UNFINISHED if self.waiting else OTHER_METHOD
            return not_judged(self.measure, before.value, after.value, reason)
        return self.judged(before, after)


def by_day(trials: Sequence[Trial]) -> list[list[Trial]]:
    return [list(same) for _, same in groupby(trials, lambda trial: trial.day)]


def mean_range(ranges: Sequence[Sequence[float]]) -> tuple[float, float] | None:
    """Not narrowed by more trials: they share the day, the wearing and the estimate's bias."""
    if not ranges:
        return None
    return sum(r[0] for r in ranges) / len(ranges), sum(r[1] for r in ranges) / len(ranges)
