"""Which real walks are enrolled and which are searched for, in each identification protocol."""

import csv
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import cache
from pathlib import Path

from benchmarks import WALKS
from processing.pipeline.detection import find_walk
from processing.placement import Placement
from processing.readers import read_path
from processing.walk import Walk


@dataclass(frozen=True)
class Sample:
    """One labelled recording of walking."""

    path: Path
    subject: str
    session: str
    placement: Placement
    pace: str | None

    @property
    def key(self) -> str:
        return f"{self.path.parent.name}/{self.path.name}"

    @property
    def visit(self) -> int | None:
        """felius numbers a patient's visits through rehabilitation, as in T2_Ja."""
        number = self.session.split("_")[0].removeprefix("T")
        return int(number) if self.path.parent.name == "felius" and number.isdigit() else None

    @property
    def walk(self) -> Walk:
        return _walk(self.path, self.placement)


@dataclass(frozen=True)
class Protocol:
    name: str
    data_set: str
    description: str
    gallery: tuple[Sample, ...]
    probes: tuple[Sample, ...]

    @property
    def subjects(self) -> list[str]:
        return sorted({sample.subject for sample in self.gallery})

    @property
    def on_lower_back(self) -> bool:
        return self.probes[0].placement is Placement.LOWER_BACK


@cache
def _walk(path: Path, placement: Placement) -> Walk:
    return find_walk(read_path(path), placement)


@cache
def samples(data_set: str) -> tuple[Sample, ...]:
    """A set's level walks, less the short clips whose owners are only presumed."""
    with (WALKS / data_set / "recordings.csv").open(newline="", encoding="utf-8") as file:
        return tuple(
            Sample(
                path=WALKS / data_set / row["file"],
                subject=row["subject"],
                session=row["session"],
                placement=Placement(row["placement"]),
                pace=row["pace"] if row["pace"] in ("slow", "normal", "fast") else None,
            )
            for row in csv.DictReader(file)
            if row["activity"] == "walk" and "_short" not in row["session"]
        )


def _first_sessions(walks: Sequence[Sample]) -> list[Sample]:
    first = {walk.subject: walk.session for walk in reversed(walks)}
    return [walk for walk in walks if walk.session == first[walk.subject]]


def _first_visits(walks: Sequence[Sample]) -> list[Sample]:
    first = {walk.subject: walk.visit for walk in reversed(walks)}
    return [walk for walk in walks if walk.visit == first[walk.subject]]


def _normal_pace(walks: Sequence[Sample]) -> list[Sample]:
    return [walk for walk in walks if walk.pace == "normal"]


_PROTOCOLS: dict[str, tuple[str, Callable[[Sequence[Sample]], list[Sample]], str]] = {
    "pocket_reworn": ("motionsense", _first_sessions, "trouser pocket, put back between walks"),
    "waist_reworn": ("hapt", _first_sessions, "waist, mounted again between sessions"),
    "other_day": ("santos", _first_sessions, "thigh, 6 s walks, searched for on another day"),
    "other_pace": ("zou", _normal_pace, "either pocket, enrolled at normal pace, searched at fast"),
    "patients": ("stroke", _first_sessions, "lower back, people after stroke, another trial"),
    "recovering": ("felius", _first_visits, "lower back, stroke rehabilitation, weeks later"),
}
NAMES = tuple(_PROTOCOLS)


def protocol(name: str) -> Protocol:
    data_set, enrol, description = _PROTOCOLS[name]
    walks = samples(data_set)
    if data_set == "felius":  # its other codes may be second codes of these people
        walks = tuple(walk for walk in walks if walk.visit is not None)
    gallery = tuple(enrol(walks))
    probes = tuple(walk for walk in walks if walk not in gallery)
    return Protocol(name, data_set, description, gallery, probes)


def protocols() -> list[Protocol]:
    return [protocol(name) for name in NAMES]


def first_walks(walks: Sequence[Sample]) -> tuple[Sample, ...]:
    return tuple({walk.subject: walk for walk in reversed(walks)}.values())


def one_walk_each(name: str, data_set: str, description: str, walks: Sequence[Sample]) -> Protocol:
    gallery = first_walks(walks)
    probes = tuple(walk for walk in walks if walk not in gallery)
    return Protocol(name, data_set, description, gallery, probes)


def further_protocols() -> list[Protocol]:
    """Harder cases than the main ones, so that confidence is not fitted on ease alone."""
    day, one_walk = protocol("other_day"), "thigh, another day, either leg, from one 6 s walk"
    pocket = [walk for walk in samples("sle") if walk.placement is Placement.POCKET]
    normal = tuple(walk for walk in pocket if walk.pace == "normal")
    others = tuple(walk for walk in pocket if walk not in normal)
    return [
        replace(day, name="one_short_walk", description=one_walk, gallery=first_walks(day.gallery)),
        Protocol("slow_and_fast", "sle", "pocket, enrolled at normal pace only", normal, others),
        one_walk_each("out_and_back", "voisard", "lower back, with a turn", samples("voisard")),
    ]


def patient_protocols() -> list[Protocol]:
    """More of felius, for the weights of the embedding alone."""
    weeks, backwards = protocol("recovering"), "the same visits in reverse: the last is enrolled"
    visits = sorted(weeks.gallery + weeks.probes, key=lambda walk: walk.visit or 0)
    latest = {walk.subject: walk.visit for walk in visits}
    last = tuple(walk for walk in visits if walk.visit == latest[walk.subject])
    earlier = tuple(walk for walk in visits if walk not in last)
    retested = [walk for walk in samples("felius") if walk.subject.startswith("S0")]
    return [
        replace(weeks, name="declining", description=backwards, gallery=last, probes=earlier),
        one_walk_each("retest", "felius", "lower back, after stroke, test and retest", retested),
    ]
