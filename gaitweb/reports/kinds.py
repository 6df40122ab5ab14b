"""What two walks must share to be compared."""

from typing import NamedTuple

from gaitweb.recordings.models import Aid, Pace, Recording, WalkTest
from processing.placement import Placement
from processing.trial import FROM_A_CHAIR, LAPPED, Timing

TIMINGS: dict[str, str] = {
    Timing.WHOLE: "from standing",
    Timing.MIDDLE_6: "middle 6 m timed",
    Timing.RUN_UP: "with a run-up",
}


class Kind(NamedTuple):
    placement: str  # blank for a score, which holds wherever the phone was worn
    test: str
    pace: str
    aid: str
    timing: str | None
    course_m: float | None
    from_home: bool

    @classmethod
    def of(cls, walk: Recording) -> "Kind":
        test = walk.test
        timing = walk.timing if test == WalkTest.TEN_METRE else None
        course_m = walk.course_m if test in LAPPED else None
        return cls(walk.placement, test, walk.pace, walk.aid, timing, course_m, walk.from_home)

    @property
    def worn_anywhere(self) -> "Kind":
        return self._replace(placement="")

    @property
    def from_a_chair(self) -> bool:
        return self.test in FROM_A_CHAIR

    @property
    def key(self) -> str:
        timing = self.timing != Timing.WHOLE and self.timing
        unusual = (timing, self.course_m, self.from_home and "home")
        return ".".join([*self[:4], *map(str, filter(None, unusual))])

    @property
    def place(self) -> tuple[bool, bool, int, int]:
        """Sorts the clinic before home, tests before free walks, and comfortable before fast."""
        test, pace = WalkTest.values.index(self.test), ["", *Pace.values].index(self.pace)
        return self.from_home, self.test == WalkTest.FREE, test, pace

    @property
    def title(self) -> str:
        return f"{WalkTest(self.test).label}{' at home' if self.from_home else ''}"

    @property
    def conditions(self) -> str:
        unstated = "" if self.from_a_chair else "pace not stated"
        parts = (
            f"{Pace(self.pace).label} pace" if self.pace else unstated,
            self.timing and TIMINGS[self.timing],
            self.course_m and f"{self.course_m:g} m course",
            self.placement and Placement(self.placement).label,
            "no aid" if self.aid == Aid.NONE else f"aid: {Aid(self.aid).label}",
        )
        return ", ".join(str(part) for part in parts if part).lower()

    @property
    def label(self) -> str:
        return f"{self.title}, {self.conditions}"
