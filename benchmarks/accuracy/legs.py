"""Counts, lengths and ranges in a pocket, on a thigh and in the hand; and riding."""

from dataclasses import replace

import numpy as np

from benchmarks import WALKS
from benchmarks.datasets.lengths import Case, cases
from benchmarks.datasets.listing import rows_of
from benchmarks.pages.writing import table
from benchmarks.training import length_laws
from processing.length.by_law import SLOW_M_S, SLOW_MARGIN, apply_law
from processing.length.laws import BORROWED, Law
from processing.length.size import size_of
from processing.pipeline.preparation import prepare
from processing.placement import Placement
from processing.readers import read_path
from processing.recording import Recording, Sensor
from processing.steps.detector import detect_steps
from processing.walker import Walker

COUNTED = {
    "marpino": "marpino, thigh: older adults, one in braces",
    "ryu": "ryu, thigh: after stroke",
    "weallwalk": "weallwalk, pocket: mostly blind walkers",
    "wang": "wang, hand: slow",
}
MEASURED = {
    "marpino": "marpino, thigh, no heights",
    "santos": "santos, thigh, no heights",
    "sle pocket": "sle, pocket",
    "wang": "wang, hand, no height",
}
RIDDEN = (("qrowd", "car"), ("qrowd", "cycling"), ("hugadb", "cycle"))


def _count(sensor: Sensor, placement: str) -> tuple[int, bool]:
    """The steps that one sensor shows, and whether their count is doubted."""
    stretches = prepare(Recording({"main": sensor}))
    bouts = [bout for each in stretches for bout in detect_steps(each, True, Placement(placement))]
    return sum(len(bout.time_s) for bout in bouts), any(bout.doubt for bout in bouts)


def count_cells(name: str) -> list[object]:
    rows = rows_of(name)
    sensors = [read_path(WALKS / name / row["file"]).primary for row in rows]
    true = np.array([int(row["steps"]) for row in rows])
    cells = [COUNTED[name], len({row["subject"] for row in rows}), len(rows)]
    for worn in (sensors, [replace(sensor, gyr_rad_s=None) for sensor in sensors]):
        counts, doubted = np.array([_count(sensor, rows[0]["placement"]) for sensor in worn]).T
        cells += [f"{100 * np.abs(counts / true - 1).mean():.1f} %", doubted.sum()]
    return cells


def left_out(case: Case) -> tuple[float, float, float]:
    """Estimate over truth for length and for speed, and the margin."""
    placement = case.walk.placement
    without = frozenset({case.person})
    law = length_laws.law(BORROWED.get(placement, placement.value), without)
    thigh_law = Law(tuple(length_laws.fit("thigh", without)), margin=0)
    steps, size = case.steps, size_of(Walker(case.height_m))
    found = apply_law(case.walk, steps, size, case.oscillation, law, thigh_law=thigh_law)
    if not (case.step_length_m and case.speed_m_s):
        ratio = found.step_m.sum() / case.distance_m
        return ratio, ratio, found.margin
    step_m = steps.mean(found.step_m)
    speed_m_s = step_m / steps.mean(steps.duration_s)
    return step_m / case.step_length_m, speed_m_s / case.speed_m_s, found.margin


def _lengths(group: str) -> list[object]:
    walks = cases(group)
    lengths, speeds, margins = np.array([left_out(case) for case in walks]).T
    return [
        MEASURED[group],
        len({case.person for case in walks}),
        f"**{100 * np.abs(lengths - 1).mean():.1f} %**",
        f"{100 * (lengths - 1).mean():+.1f} %",
        f"±{100 * np.sinh(np.median(margins)):.0f} %",
        f"{(np.abs(np.log(speeds)) <= margins).sum()} of {len(walks)}",
    ]


def _riding(name: str, activity: str) -> list[object]:
    steps, minutes = 0, 0.0
    for row in rows_of(name, activity=activity):
        for sensor in read_path(WALKS / name / row["file"]).sensors.values():
            steps += _count(sensor, row["placement"])[0]
            minutes += float(np.ptp(sensor.time_s)) / 60
    return [f"{name}, {activity}", f"{minutes:.0f}", f"{steps / minutes:.1f}"]


def section() -> str:
    lengths = table(
        ["Recordings", "People", "Length error", "Bias", "Range", "Holds the truth"],
        map(_lengths, MEASURED),
    )
    counts = table(
        ["Recordings", "People", "Walks", "Count error", "Doubted", "No gyroscope", "Doubted"],
        map(count_cells, COUNTED),
    )
    riding = table(["Recordings", "Minutes", "Steps a minute"], (_riding(*r) for r in RIDDEN))
    return f"""
## Pocket, thigh and hand

Each person is left out of the law and of its range. The truth is the speed where that is known,
else the distance. The form of the laws was chosen on all these people, so the figures are a little
optimistic. Marpino's people average 1.53 m and are taken for 1.70 m here.

{lengths}

Only one slow patient's step lengths were recorded on a thigh, and none in a pocket or a hand. So a
walk under {SLOW_M_S:g} m/s, or an uneven one, gets a range of at least a factor of
{np.exp(SLOW_MARGIN):.1f} either way. That is how far the thigh's law errs on the slow walkers of
felius, each left out, whose sensor was on the back.

The detector's limits were set by eye on the recordings below, so these counts are in-sample.
*Doubted* is the number of walks called unreliable for their count.

{counts}

Riding holds no steps. The limits were set on these same rides, by three people. Hugadb's thighs are
read one at a time.

{riding}
"""
