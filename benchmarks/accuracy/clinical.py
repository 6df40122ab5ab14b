"""The clinical tests against video and foot sensors, and on recordings that are no such test."""

from collections.abc import Iterator

import numpy as np

from benchmarks import WALKS
from benchmarks.datasets.clinical import motion_of, without_gyroscope
from benchmarks.datasets.listing import number, rows_of
from benchmarks.pages.writing import table
from benchmarks.training.up_and_go import fit, load_cases
from processing.clinical.posture import follow
from processing.clinical.rises import LEAST_LIFT_M
from processing.clinical.scoring import score_from_chair, score_walking
from processing.pipeline import analyse
from processing.pipeline.detection import find_walk
from processing.placement import Placement
from processing.readers import read_path
from processing.trial import FROM_A_CHAIR, TUG_PHASES, ClinicalTest, Timing, Trial
from processing.walker import Walker

SLOW_M = 60.0  # in two minutes: 0.5 m/s


def _up_and_go() -> str:
    cases = load_cases()
    people = {case.subject for case in cases}
    fits = {one: fit([case for case in cases if case.subject != one]) for one in people}
    errors_s = [
        {name: fits[case.subject].get(name, 0) - late_s for name, late_s in case.delays_s.items()}
        for case in cases
        if case.delays_s
    ]
    total_s = np.array([own["end"] - own["stand_up"] for own in errors_s])
    starts = [np.mean([abs(own[name]) for own in errors_s if name in own]) for name in TUG_PHASES]
    return f"""
geotec has {len(cases)} tests by {len(people)} healthy adults, with the phone in a pocket and the
phases labelled from video. Each person is scored with the three fitted delays taken from the
others. {len(errors_s)} tests get a score. The total time errs by {np.abs(total_s).mean():.2f} s
on average (RMSE {np.sqrt(np.mean(total_s**2)):.2f} s), and {np.mean(np.abs(total_s) <= 1):.0%} are
within 1 s. The set's authors report, on 30 other people, a typical RMSE of 0.39 s for a person,
with 48 of 291 tests failed.

{table(["Start of", *TUG_PHASES], [["Mean error (s)", *(f"{each:.2f}" for each in starts)]])}
"""


def _chair_rows() -> Iterator[list[str]]:
    for placement, worn in ((Placement.THIGH, "Thigh"), (Placement.OTHER, "Chest")):
        rows = rows_of("rantalainen", placement=placement.value)
        recordings = [read_path(WALKS / "rantalainen" / row["file"]) for row in rows]
        for gyroscope in (True, False):
            errors_s, right = [], []
            for row, recording in zip(rows, recordings, strict=True):
                walk = find_walk(
                    recording if gyroscope else without_gyroscope(recording), placement
                )
                five, thirty = (score_from_chair(walk, Trial(t))[0] for t in FROM_A_CHAIR[1:])
                assert five and thirty
                if row["repetitions"] == "5":
                    errors_s.append(abs((five.time_s or 0) - float(row["test_time_s"])))
                if float(row["test_time_s"]) <= 30:
                    right.append(thirty.repetitions == int(row["repetitions"]))
            yield [
                worn,
                "yes" if gyroscope else "no",
                f"{np.mean(errors_s):.2f} ({len(errors_s)} bouts)",
                f"{sum(right)} of {len(right)}",
            ]


def _two_minute_rows() -> Iterator[list[object]]:
    figures: dict[str, list[tuple[float, float, bool]]] = {"Laps": [], "No course": []}
    for row in rows_of("felius_2min"):
        found = analyse(read_path(WALKS / "felius_2min" / row["file"]), Placement.LOWER_BACK)
        true_m = float(row["test_distance_m"])
        for own, course_m in zip(figures.values(), (float(row["course_m"]), None), strict=True):
            trial = Trial(ClinicalTest.TWO_MINUTE, course_m)
            score = score_walking(found.walk, found.steps, found.lengths, trial)[0]
            assert score
            low_m, high_m = score.distance_interval_m or (0, 0)
            own.append((true_m, abs((score.distance_m or 0) / true_m - 1), low_m < true_m < high_m))
    for name, own in figures.items():
        for who, limit_m in (("All", np.inf), ("Under 0.5 m/s", SLOW_M)):
            _, errors, holds = np.array([each for each in own if each[0] < limit_m]).T
            cells = (f"{errors.mean():.1%}", f"{errors.max():.1%}", f"{holds.mean():.0%}")
            yield [name, who, len(errors), *cells]


def _single_rises() -> str:
    walks = [motion_of("hapt", row) for row in rows_of("hapt", activity="sit_to_stand")]
    lifts_m = np.array([np.ptp(follow(w).height_m) for w in walks if len(w.stretches[0].up) > 201])
    return (
        f"Of hapt's {len(lifts_m)} single rises at the waist that last over 2 s, "
        f"{(lifts_m > LEAST_LIFT_M).sum()} show the {LEAST_LIFT_M} m of lift that a rise needs.\n"
        f"The median is {np.median(lifts_m):.2f} m, and the least {lifts_m.min():.2f} m."
    )


def _ten_metres() -> str:
    rows, errors_m_s = rows_of("voisard", cohort="healthy"), []
    for row in rows:
        score = analyse(
            read_path(WALKS / "voisard" / row["file"]),
            Placement.LOWER_BACK,
            Walker(number(row, "height_m")),
            trial=Trial(ClinicalTest.TEN_METRE, timing=Timing.MIDDLE_6),
        ).score
        if score and score.speed_m_s:
            errors_m_s.append(abs(score.speed_m_s - float(row["speed_m_s"])))
    return f"""
No recording here has a stopwatch time. The nearest are voisard's {len(rows)} healthy walks of 10 m
out and back, of which {len(errors_m_s)} get a score. Their speed over the middle 6 m of one way
differs from the foot sensors' for the whole walk by a median of {np.median(errors_m_s):.2f} m/s.
"""


def _false_score_rows() -> Iterator[list[object]]:
    for name, activity in (
        ("motionsense", "walk"),
        ("motionsense", "sit"),
        ("hapt", "walk"),
        ("voisard", "walk"),
    ):
        rows = rows_of(name, activity=activity)
        walks = [motion_of(name, row) for row in rows[:: max(1, len(rows) // 15)]]
        scores = ([score_from_chair(walk, Trial(t))[0] for walk in walks] for t in FROM_A_CHAIR)
        counts = [sum(bool(each and not each.reason) for each in own) for own in scores]
        yield [f"{name}: {activity}", len(walks), *counts]


def section() -> str:
    chair = ["Worn", "Gyroscope", "Five times: mean error (s)", "Counts right"]
    walks = ["From", "People", "Tests", "Mean error", "Largest", "Range holds"]
    false = ["Recordings", "Tried", *(test.label for test in FROM_A_CHAIR)]
    return f"""
## Clinical tests

The rules were written with these recordings in view, so other people may fare worse.
[Clinical tests](clinical-tests.md#untested-on-people) lists what no recording here covers.

### Timed Up and Go
{_up_and_go()}
### Chair tests

rantalainen has two people who rise five or six times, with a pause on the seat, against video
markers. No constant is fitted, and two people are too few to leave one out.

{table(chair, _chair_rows())}

{_single_rises()}

### 2-minute walk

felius_2min has people after stroke on a 14 m course, with the sensor on the lower back. The truth
is from foot sensors, and includes the turns, so it runs about 2 % above laps times the course. The
step model was trained on these people. That touches only the part-lap where laps are counted, but
it flatters the rows with no course.

{table(walks, _two_minute_rows())}

### 10-metre walk
{_ten_metres()}
### Scores given to what is no test

{table(false, _false_score_rows())}
"""
