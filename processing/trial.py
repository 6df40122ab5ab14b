"""Which clinical test a recording holds, and what the clinician entered about it."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from enum import StrEnum

from processing.problems import RefusedError

COURSE_M = (3.0, 100.0)
TUG_PHASES = ("stand_up", "walk_out", "turn", "walk_back", "turn_to_sit", "sit_down")
TUG_EDGES = (*TUG_PHASES, "end")


class ClinicalTest(StrEnum):
    FREE = "free"
    TEN_METRE = "10_metre"
    TWO_MINUTE = "2_minute"
    SIX_MINUTE = "6_minute"
    TUG = "tug"
    FIVE_SIT_TO_STAND = "5_sit_to_stand"
    CHAIR_STAND = "30_s_chair_stand"

    @property
    def label(self) -> str:
        return _LABELS[self]


_LABELS = {
    ClinicalTest.FREE: "Free walk",
    ClinicalTest.TEN_METRE: "10-metre walk",
    ClinicalTest.TWO_MINUTE: "2-minute walk",
    ClinicalTest.SIX_MINUTE: "6-minute walk",
    ClinicalTest.TUG: "Timed Up and Go",
    ClinicalTest.FIVE_SIT_TO_STAND: "Five times sit-to-stand",
    ClinicalTest.CHAIR_STAND: "30-second chair stand",
}


class Timing(StrEnum):
    """The protocol of a 10-metre walk."""

    WHOLE = "whole"  # 10 m from standing, all timed
    MIDDLE_6 = "middle_6"  # 10 m, of which the middle 6 are timed
    RUN_UP = "run_up"  # 14 m, of which the middle 10 are timed


FROM_A_CHAIR = (ClinicalTest.TUG, ClinicalTest.FIVE_SIT_TO_STAND, ClinicalTest.CHAIR_STAND)
LAPPED = (ClinicalTest.TWO_MINUTE, ClinicalTest.SIX_MINUTE)
_TIMED = (ClinicalTest.TEN_METRE, ClinicalTest.TUG, ClinicalTest.FIVE_SIT_TO_STAND)
# Field -> its name in words, its limits, and the tests that take it.
_ENTRIES = {
    "stopwatch_s": ("stopwatch time", (1, 600), _TIMED),
    "laps": ("lap count", (0, 400), LAPPED),
    "part_lap_m": ("last part-lap", (0, COURSE_M[1]), LAPPED),
    "repetitions": ("count of rises", (0, 60), (ClinicalTest.CHAIR_STAND,)),
}
ENTERED = tuple(_ENTRIES)  # and `edges_s`, by dragging


@dataclass(frozen=True)
class Trial:
    """One run of a test. Whatever is entered replaces the sensor's own figure."""

    test: ClinicalTest = ClinicalTest.FREE
    course_m: float | None = None  # of a 2- or 6-minute walk, one way; other tests ignore it
    timing: Timing = Timing.WHOLE
    stopwatch_s: float | None = None
    laps: int | None = None  # whole lengths of the course
    part_lap_m: float | None = None  # walked after the last of them
    repetitions: int | None = None
    edges_s: Mapping[str, float] = field(default_factory=dict)  # a phase's start, or "end"

    def __post_init__(self) -> None:
        if self.course_m is not None and not COURSE_M[0] <= self.course_m <= COURSE_M[1]:
            raise _refusal(f"The course must be {COURSE_M[0]:g} to {COURSE_M[1]:g} m long.")
        for name, (words, (low, high), tests) in _ENTRIES.items():
            if (value := getattr(self, name)) is None:
                continue
            if self.test not in tests:
                raise _refusal(f"“{self.test.label}” takes no {words}. Leave it out.")
            if not low <= value <= high:
                raise _refusal(f"The {words} must be from {low:g} to {high:g}, not {value:g}.")
        if (self.laps is not None or self.part_lap_m is not None) and self.course_m is None:
            raise _refusal("Laps give a distance only on a known course. Give its length too.")
        if self.course_m and (self.part_lap_m or 0) > self.course_m:
            raise _refusal("The last part-lap cannot be longer than the course.")
        if self.edges_s and self.test != ClinicalTest.TUG:
            raise _refusal("Only the phases of a Timed Up and Go can be moved.")
        if unknown := set(self.edges_s) - set(TUG_EDGES):
            raise _refusal(f"The edges are {', '.join(TUG_EDGES)}, not {min(unknown):.40}.")
        if not all(0 <= at_s < float("inf") for at_s in self.edges_s.values()):
            raise _refusal("Give each edge in seconds from the start of the recording.")


def entries_of(test: str) -> list[str]:
    """The fields of `Trial` in which a clinician may replace this test's figures."""
    own = [name for name, (_, _, tests) in _ENTRIES.items() if test in tests]
    return [*own, "edges_s"] if test == ClinicalTest.TUG else own


def _refusal(message: str) -> RefusedError:
    return RefusedError("bad_trial", message)
