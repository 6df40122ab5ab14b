"""gaitweb's own code system, and the LOINC and UCUM codes beside it.

Record systems store these, so a code is never renamed or given another meaning.
"""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

from gaitweb.recordings.models import Aid, Pace, WalkTest
from processing.measures import MEASURES
from processing.placement import Placement
from processing.trial import TUG_PHASES, Timing

SYSTEM = "urn:uuid:6f0008be-7a97-4521-a8cd-95126fbee4d2"  # a name that needs no domain
LOINC, UCUM = "http://loinc.org", "http://unitsofmeasure.org"
HL7 = "http://terminology.hl7.org/CodeSystem"

Json = dict[str, Any]


@dataclass(frozen=True)
class Term:
    """A kind of figure."""

    code: str
    name: str
    unit: str  # in UCUM
    decimals: int

    @property
    def key(self) -> str:
        """Its field in a stored result."""
        return self.code.rpartition(".")[2]


_UNITS = {"steps/min": "/min", "% of stride": "%", "m/s²": "m/s2", "": "1"}
GAIT = [
    Term(key, measure.name, _UNITS.get(measure.unit, measure.unit), measure.decimals)
    for key, measure in MEASURES.items()
]
COURSE = [
    Term("course.distance_m", "Known distance", "m", 1),
    Term("course.speed_m_s", "Speed over a known distance", "m/s", 2),
    Term("course.step_length_m", "Step length over a known distance", "m", 2),
]

_SPEED, _STEPS = ("speed_m_s", "speed", "m/s", 2), ("step_count", "steps", "1", 0)
_TIME, _FAILED = ("time_s", "time", "s", 1), ("failed_rises", "failed tries to rise", "1", 0)
_SLOWING = ("slowing_pct", "slowing", "%", 0)
_LAPPED = (
    ("distance_m", "distance", "m", 0),
    _SPEED,
    ("lap_count", "whole lengths of the course", "1", 0),
    ("rest_count", "rests", "1", 0),
    _SLOWING,
)
_OF_TESTS: Mapping[WalkTest, tuple[tuple[str, str, str, int], ...]] = {
    WalkTest.TEN_METRE: (_SPEED, _TIME, _STEPS),
    WalkTest.TWO_MINUTE: _LAPPED,
    WalkTest.SIX_MINUTE: _LAPPED,
    WalkTest.TUG: (
        _TIME,
        *((f"{name}_s", f"time to {name.replace('_', ' ')}", "s", 1) for name in TUG_PHASES),
        _STEPS,
        ("turn_speed_deg_s", "turn speed", "deg/s", 0),
        _FAILED,
    ),
    WalkTest.FIVE_SIT_TO_STAND: (
        ("time_s", "time to the last sitting", "s", 1),
        ("time_to_last_stand_s", "time to the last stand", "s", 1),
        _FAILED,
        _SLOWING,
    ),
    WalkTest.CHAIR_STAND: (("repetitions", "rises", "1", 0), _FAILED, _SLOWING),
}
# Each test's score comes first.
TESTS: Mapping[str, list[Term]] = {
    test: [Term(f"{test}.{row[0]}", f"{test.label}: {row[1]}", *row[2:]) for row in rows]
    for test, rows in _OF_TESTS.items()
}
TERMS = [*(term for terms in TESTS.values() for term in terms), *COURSE, *GAIT]

# With the paces at which the figure is what LOINC defines.
_IN_LOINC = {
    "tug.time_s": ("89423-8", ("", Pace.NORMAL)),
    "6_minute.distance_m": ("64098-7", ("", Pace.NORMAL, Pace.FAST)),
}
# Component -> its name, and the name of each value that it takes.
CHOICES: Mapping[str, tuple[str, Mapping[str, str]]] = {
    "test": ("Test", {each.value: each.label for each in WalkTest}),
    "pace": ("Pace asked for", {each.value: each.label for each in Pace}),
    "aid": ("Walking aid", {each.value: each.label for each in Aid}),
    "placement": ("Sensor worn at", {each.value: each.label for each in Placement}),
    "timing": (
        "Protocol of the 10-metre walk",
        {
            Timing.WHOLE.value: "All 10 m timed, from standing",
            Timing.MIDDLE_6.value: "Middle 6 m timed",
            Timing.RUN_UP.value: "10 m timed, with a run-up",
        },
    ),
    "setting": ("Setting", {"clinic": "In the clinic", "home": "At home, unsupervised"}),
    "warning": (
        "Warning",
        {
            "unreliable": "The figures may be far off",
            "placement_doubtful": "The sensor may have been worn elsewhere",
            "not_level_walking": "Stairs or running",
            "low_rate": "Low sample rate",
        },
    ),
}
NAMES = {
    "report.walk": "Gait report",
    "report.visit": "Gait visit report",
    "method.sensor": "Measured by a body-worn sensor",
    "method.entered": "Entered by a person",
    "method.from_entered": "Worked out from what a person entered",
    "likely_range": "Range meant to hold the true value 19 times in 20",
    "course_m": "Length of the course",
    **{part: name for part, (name, _) in CHOICES.items()},
    **{
        f"{part}.{value}": name
        for part, (_, values) in CHOICES.items()
        for value, name in values.items()
    },
    **{term.code: term.name for term in TERMS},
}


def concept(code: str) -> Json:
    return {"coding": [{"system": SYSTEM, "code": code, "display": NAMES[code]}]}


def figure_concept(term: Term, pace: str) -> Json:
    number, paces = _IN_LOINC.get(term.code, ("", ()))
    loinc = [{"system": LOINC, "code": number}] if pace in paces else []
    return {"coding": [*loinc, *concept(term.code)["coding"]], "text": term.name}


def hl7_coding(system: str, code: str) -> Json:
    return {"system": f"{HL7}/{system}", "code": code}


def hl7_concept(system: str, code: str) -> Json:
    return {"coding": [hl7_coding(system, code)]}


def quantity(value: float, unit: str, decimals: int) -> Json:
    """Rounded as on the pages, since FHIR takes the digits given for the precision."""
    rounded = round(value, decimals) + 0.0 if decimals else round(value)  # + 0.0: never −0.0
    return {"value": rounded, "unit": unit, "system": UCUM, "code": unit}
