"""The learned model on the trunk, through the whole pipeline, on people it never saw."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import cache
from itertools import pairwise
from unittest.mock import patch

import numpy as np
from matplotlib.figure import Figure

from benchmarks import DOCS, WALKS
from benchmarks.datasets.contacts import labelled
from benchmarks.datasets.trunk import GROUPS, TrunkWalk, trunk_walks, unseen
from benchmarks.pages.writing import table
from benchmarks.training import trunk_constants
from processing.evaluation.steps import StepScore
from processing.length import by_network, calibration
from processing.measures.value import Value
from processing.motion.resampling import resample
from processing.pipeline import analyse
from processing.readers import read_path
from processing.recording import Sensor
from processing.walk import LEFT, RIGHT
from processing.walker import Walker

SLOW_M_S = 0.5
CHANGES: dict[str, Callable[[Sensor], Sensor]] = {
    "As recorded": lambda sensor: sensor,
    "No gyroscope": lambda sensor: replace(sensor, gyr_rad_s=None),
    "20 Hz": lambda sensor: Sensor(
        *resample(sensor.time_s, sensor.acc_m_s2, 20),
        resample(sensor.time_s, sensor.gyr_rad_s, 20)[1],
    ),
}


@dataclass(frozen=True)
class Outcome:
    case: TrunkWalk
    measures: dict[str, Value]
    score: StepScore | None
    unreliable: bool

    @property
    def length_error(self) -> float:
        key = "step_length_m" if self.case.truth("step_length_m") else "distance_m"
        return (self.measures[key].value or 0) / self.case.truth(key) - 1

    @property
    def speed_error(self) -> float:
        return (self.measures["speed_m_s"].value or 0) - self.case.truth("speed_m_s")

    @property
    def holds(self) -> bool:
        low, high = self.measures["speed_m_s"].interval or (0, 0)
        return low <= self.case.truth("speed_m_s") <= high

    @property
    def far_off(self) -> bool:
        miscounted = self.score is not None and self.score.count_error_pct > 15
        return miscounted or abs(self.speed_error) > max(0.1, 0.3 * self.case.truth("speed_m_s"))


@cache
def outcomes(group: str, change: str = "As recorded") -> list[Outcome]:
    name = GROUPS[group][0]
    contacts = {} if name == "sle" else {walk.file: walk for walk in labelled(name)}
    found = []
    for case in trunk_walks(group):
        recording = read_path(WALKS / name / case.row["file"])
        recording = replace(recording, sensors={"main": CHANGES[change](recording.primary)})
        constants = trunk_constants.fit(without=trunk_constants.left_out_of(case))
        with unseen(name, case.person), patch.object(by_network, "CONSTANTS", constants):
            analysis = analyse(recording, case.walk.placement, Walker(case.truth("height_m")))
        truth, steps = contacts.get(case.row["file"]), analysis.steps
        score = truth.score((steps.time_s, steps.side)) if truth else None
        unreliable = any(notice.code == "unreliable" for notice in analysis.warnings)
        found.append(Outcome(case, dict(analysis.measures), score, unreliable))
    return found


def _slow(found: Sequence[Outcome]) -> list[Outcome]:
    return [each for each in found if each.case.truth("speed_m_s") < SLOW_M_S]


def _percent(values: Sequence[float]) -> str:
    return f"{100 * np.mean(np.abs(values)):.1f} %"


def error_cells(found: Sequence[Outcome]) -> list[str]:
    scores = [each.score for each in found if each.score]
    timed = found[0].case.truth("speed_m_s")
    return [
        _percent([score.count_error_pct / 100 for score in scores]) if scores else "–",
        f"{np.mean([score.f1 for score in scores]):.3f}" if scores else "–",
        _percent([each.length_error for each in found]),
        f"{np.mean([abs(each.speed_error) for each in found]):.3f}" if timed else "–",
    ]


def _ranges(found: Sequence[Outcome]) -> list[str]:
    widths = [np.ptp(each.measures["speed_m_s"].interval or (0, np.inf)) / 2 for each in found]
    return [
        _percent([each.holds for each in found]),
        f"±{np.median(widths):.3f}",
        _percent([each.unreliable for each in found]),
        _percent([each.far_off and not each.unreliable for each in found]),
    ]


def _change_error_m_s() -> float:
    errors: dict[str, dict[str, float]] = {}
    for each in outcomes("felius"):
        visit = each.case.row["session"].split("_")[0]
        errors.setdefault(each.case.person, {}).setdefault(visit, each.speed_error)
    return float(
        np.mean([abs(b - a) for own in errors.values() for a, b in pairwise(own.values())])
    )


def _each_leg(group: str) -> list[object]:
    found, errors_ms, slower = outcomes(group), [], []
    for each, walk in zip(found, labelled(GROUPS[group][0]), strict=True):
        times_s, sides = walk.contacts
        true_s = np.array([np.diff(times_s)[sides[1:] == side].mean() for side in (LEFT, RIGHT)])
        ours_s = [each.measures[f"{leg}_step_time_s"].value for leg in ("left", "right")]
        if None not in ours_s:
            errors_ms.append(1000 * np.abs(ours_s - true_s).mean())
            if true_s.max() > 1.1 * true_s.min():
                slower.append(np.argmax(ours_s) == np.argmax(true_s))
    sided = sum(each.score.sided for each in found)
    return [
        group,
        _percent([sum(each.score.right_sided for each in found) / sided]),
        f"{len(errors_ms)} of {len(found)}",
        f"{np.mean(errors_ms):.0f}",
        f"{sum(slower)} of {len(slower)}",
    ]


def _calibration() -> str:
    pairs = trunk_constants.pairs_of(trunk_walks("felius"))
    rows = []
    for apart in range(4):
        own = [pair for pair in pairs if min(trunk_constants.visits_apart(*pair), 3) == apart]
        fadings_days = (np.inf, calibration.FADING_DAYS)
        errors = [np.expm1(trunk_constants.faded_errors(own, days)) for days in fadings_days]
        plain = [trunk_constants.uncalibrated_error(case) for case, _ in own]
        label = ("The same, or its retest", "1", "2", "3 or more")[apart]
        rows.append([label, len(own), _percent(np.expm1(plain)), *map(_percent, errors)])
    return table(
        ["Visits apart", "Pairs of walks", "Uncalibrated", "Calibrated", "Calibrated and faded"],
        rows,
    )


def _plot() -> None:
    figure = Figure(figsize=(10, 4), layout="constrained")
    speeds, errors = figure.subplots(1, 2)
    for index, group in enumerate(("felius", "stroke", "voisard")):
        true_m_s = np.array([each.case.truth("speed_m_s") for each in outcomes(group)])
        ours_m_s = true_m_s + [each.speed_error for each in outcomes(group)]
        off_pct = 100 * (ours_m_s / true_m_s - 1)
        flagged = np.array([each.unreliable for each in outcomes(group)])
        for axes, values in ((speeds, ours_m_s), (errors, off_pct)):
            axes.scatter(
                true_m_s[~flagged], values[~flagged], 12, f"C{index}", alpha=0.7, label=group
            )
            label = None if index else "marked unreliable"
            axes.scatter(true_m_s[flagged], values[flagged], 20, "C3", marker="x", label=label)
    speeds.axline((1, 1), slope=1, color="0.5", linewidth=0.8)
    speeds.set(xlabel="True speed (m/s)", ylabel="Estimated speed (m/s)")
    speeds.legend(frameon=False)
    errors.axhline(0, color="0.5", linewidth=0.8)
    errors.set(xlabel="True speed (m/s)", ylabel="Error (%)")
    figure.savefig(DOCS / "images" / "length_agreement.png", dpi=90)


def section() -> str:
    felius = outcomes("felius")
    groups = {
        "felius, all": felius,
        "felius, under 0.5 m/s": _slow(felius),
        "felius, two minutes with turns": outcomes("felius_2min"),
        "stroke, treadmill": outcomes("stroke"),
        "voisard, healthy": outcomes("voisard"),
        "sle, healthy, at the waist": outcomes("sle waist"),
    }
    errors = ["Step count", "F1", "Length", "Speed (m/s)"]
    ranges = [
        "Range holds the speed",
        "Median range (m/s)",
        "Marked unreliable",
        "Far off, unmarked",
    ]
    main = table(
        ["Recordings", "People", "Walks", *errors],
        [
            [
                label,
                len({e.case.person for e in own}),
                len(own),
                *error_cells(own),
            ]
            for label, own in groups.items()
        ],
    )
    timed = [
        [label, *_ranges(own)] for label, own in groups.items() if own[0].case.truth("speed_m_s")
    ]
    others = [(name, outcomes("felius", name)) for name in list(CHANGES)[1:]]
    poorer = [[name, *error_cells(own), *_ranges(own)] for name, own in others]
    legs = ["Sides correct", "Walks with both step times", "Their error (ms)", "Slower leg named"]
    slow_median = np.median([abs(each.length_error) for each in _slow(felius)])
    _plot()
    return f"""
## Patients, with the sensor on the lower back

**Every person here was left out of training.** The [step model](step-model.md) is five networks,
each trained without a fifth of the people of felius and stroke. Each of those people is read by the
one network that never saw them. No network saw voisard or sle. The few constants that follow the
networks are refitted without each fifth, too. The product averages all five networks.

Errors are mean absolute errors, with no calibration. *Length* is step length, or the whole distance
where only that is known. *F1* is 1 when every foot contact is found within 0.25 s and no other.

{main}

![Estimated against true speed, for people left out of training](images/length_agreement.png)

The slow walkers' mean is raised by a few people whose steps are under 0.2 m; their median error is
{100 * slow_median:.1f} %. A change of speed from one visit to the next is off by
{_change_error_m_s():.3f} m/s on average.

The design of the model was chosen with these results in view, so they may be a little optimistic.
felius's test-retest codes may be second codes of people in its other folds.

### Ranges and warnings

The range is meant to hold the true speed 19 times in 20. *Far off* is a count off by over 15 %, or
a speed off by over 30 % and 0.1 m/s. One person's walks err alike, so they tend to miss together.

{table(["Recordings", *ranges], timed)}

### With a poorer sensor

All of felius again.

{table(["Recording", *errors, *ranges], poorer)}

### Left and right

*Slower leg named* counts the walks in which one leg's step truly takes over 10 % longer.

{table(["Set", *legs], [_each_leg(group) for group in ("felius", "stroke")])}

No set gives each leg's step length or the moment that a foot lifts. So gaitweb gives no step length
for each leg, and its stance and double support are unchecked. No patient was recorded at the waist
or hip. The model is used there because the law alone reads slow walkers long at the back.

### How long a calibration helps

Step length error on felius when one walk of known distance calibrates another of the same person.
The set gives no dates, so visits are taken to be {trunk_constants.DAYS_A_VISIT} days apart.
The time of fading, {calibration.FADING_DAYS:.0f} days, is fitted on these pairs.

{_calibration()}
"""
