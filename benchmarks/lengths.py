"""The real walks of known length, reduced to what the length method reads."""

import csv
import math
from dataclasses import dataclass, replace
from functools import cache

from benchmarks.page import WALKS
from processing.length.oscillation import Oscillation, measure_oscillation
from processing.measures.steps import Steps, list_steps
from processing.placement import Placement
from processing.readers import read_path
from processing.walk import Walk
from processing.walking import find_walk

# Group -> its data set, and the cells that pick its rows.
GROUPS = {
    "stroke": ("stroke", {}),
    "voisard": ("voisard", {"cohort": "healthy"}),
    "sle waist": ("sle", {"session": "overground"}),
    "sle treadmill": ("sle", {"session": "treadmill"}),
    "sle pocket": ("sle", {"placement": "pocket"}),
    "santos": ("santos", {}),
}


@dataclass(frozen=True, eq=False)
class Case:
    group: str
    person: str
    file: str
    walk: Walk  # without its signals
    steps: Steps
    oscillation: Oscillation
    height_m: float | None
    leg_length_m: float | None
    step_length_m: float | None
    distance_m: float | None
    speed_m_s: float | None


def rows_of(name: str, **equal: str) -> list[dict[str, str]]:
    with (WALKS / name / "recordings.csv").open(newline="", encoding="utf-8") as file:
        return [row for row in csv.DictReader(file) if equal.items() <= row.items()]


def number(row: dict[str, str], column: str) -> float | None:
    value = float(row.get(column) or "nan")
    return None if math.isnan(value) else value


@cache
def cases(group: str) -> tuple[Case, ...]:
    """The group's recordings in which a walk is found."""
    name, equal = GROUPS[group]
    found = []
    for row in rows_of(name, **equal):
        walk = find_walk(read_path(WALKS / name / row["file"]), Placement(row["placement"]))
        if not walk.bouts:
            continue
        columns = ("height_m", "leg_length_m", "step_length_m", "distance_m", "speed_m_s")
        found.append(
            Case(
                group,
                f"{name} {row['subject']}",
                row["file"],
                replace(walk, stretches=(), bouts=()),
                list_steps(walk),
                measure_oscillation(walk),
                *(number(row, column) for column in columns),
            )
        )
    return tuple(found)
