"""How the phone runs each test, and what each trial of a plan is called."""

from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass

from gaitweb.recorder.models import HomeLink, PlannedTrial
from gaitweb.recordings.models import Pace, WalkTest
from processing.clinical import timed_walk
from processing.placement import Placement
from processing.trial import LAPPED

ON_THE_SPOT = (WalkTest.FIVE_SIT_TO_STAND, WalkTest.CHAIR_STAND)
# The other tests are self-paced, but for a free walk, whose length is chosen.
DURATIONS_S: dict[str, int] = {
    WalkTest.CHAIR_STAND: 30,
    **{test: int(duration_s) for test, duration_s in timed_walk.DURATION_S.items()},
}
FREE_WALK_AT_HOME_S = 60


@dataclass(frozen=True)
class Step:
    trial: PlannedTrial
    title: str

    @property
    def duration_s(self) -> int | None:
        return DURATIONS_S.get(self.trial.test)

    @property
    def on_the_spot(self) -> bool:
        return self.trial.test in ON_THE_SPOT

    @property
    def seated(self) -> bool:
        return self.on_the_spot or self.trial.test == WalkTest.TUG

    @property
    def on_chest(self) -> bool:
        return self.on_the_spot and self.trial.placement == Placement.OTHER

    @property
    def needs_advice(self) -> bool:
        """Whether its speed rests on a step length that is poor in slow walkers."""
        trial = self.trial
        measured = trial.known_distance_m or trial.course_m
        estimated = trial.test in (WalkTest.FREE, *LAPPED) and not measured
        return estimated and trial.placement != Placement.LOWER_BACK


def steps_of(trials: Iterable[PlannedTrial]) -> list[Step]:
    named = [(trial, _name(trial)) for trial in trials]
    totals, seen = Counter(name for _, name in named), Counter[str]()
    steps = []
    for trial, name in named:
        seen[name] += 1
        count = f", trial {seen[name]} of {totals[name]}" if totals[name] > 1 else ""
        steps.append(Step(trial, name + count))
    return steps


def duration_at_home_s(link: HomeLink) -> int:
    return DURATIONS_S.get(link.test, FREE_WALK_AT_HOME_S)


def _name(trial: PlannedTrial) -> str:
    unusual = trial.pace in (Pace.SLOW, Pace.FAST)
    return trial.get_test_display() + (f", {trial.pace}" if unusual else "")
