"""The 2- and 6-minute walks: lengths of the course are counted, and only the rest estimated."""

import math
from dataclasses import replace
from itertools import pairwise

import numpy as np

from processing.arrays import Floats
from processing.clinical.posture import follow
from processing.clinical.score import Lap, Phase, Score
from processing.clinical.walked import (
    REST_S,
    Walked,
    calibrated,
    fits,
    follow_steps,
    reversals,
    spells_s,
)
from processing.length.calibration import gap_hides_steps
from processing.length.estimate import Lengths
from processing.problems import Notice, UnsupportedError
from processing.steps.table import Steps
from processing.trial import ClinicalTest, Trial
from processing.walk import Walk

DURATION_S = {ClinicalTest.TWO_MINUTE: 120.0, ClinicalTest.SIX_MINUTE: 360.0}
EARLY_STOP_S = 8.0  # a slow walker's first step comes this long after "go"
SAME_LENGTH = 0.25  # of a length: the steps of a whole one add up to within this of the others'
PLAUSIBLE_FACTOR = 1.35
LAP_MARGIN = 0.05  # people turn short of a mark, or walk round it
TURN_M = 1.5  # about the ground that a turn on the spot is given
UNFITTING = "the steps do not fit the course's length and its laps, on which the distance rests too"


def timed_walk(walk: Walk, steps: Steps, lengths: Lengths, trial: Trial) -> tuple[Score, Lengths]:
    walked, duration_s = follow_steps(steps, lengths), DURATION_S[trial.test]
    spells = spells_s(walked)
    start_s = spells[0][0]
    end_s = start_s + duration_s
    recorded_s = float(walk.stretches[-1].time_s[-1]) - start_s
    if recorded_s < duration_s - EARLY_STOP_S:
        raise UnsupportedError(
            f"The recording ends {recorded_s:.0f} s after the first step, and the test lasts "
            f"{duration_s:.0f} s. Record all of it, rests included, or choose a free walk."
        )
    if gap_hides_steps(walk, steps):
        follow(walk).require_unbroken(start_s, end_s)
    estimate_m = walked.between_m(start_s, end_s)
    third_s = min(duration_s, recorded_s) / 3
    first_m, _, last_m = (
        walked.between_m(start_s + n * third_s, start_s + (n + 1) * third_s) for n in range(3)
    )
    score = Score(
        trial.test,
        time_s=duration_s,
        distance_m=estimate_m,
        distance_interval_m=lengths.interval(estimate_m),
        start_s=start_s,
        end_s=end_s,
        slowing_pct=100 * (1 - last_m / first_m),
        step_count=int(((steps.time_s > start_s) & (steps.time_s <= end_s)).sum()),
        rests=_rests(spells, min(end_s, start_s + recorded_s)),
        course_m=trial.course_m,
        basis=f"No course was given, so the steps' lengths were added up. {lengths.basis}",
    )
    if trial.course_m is not None:
        turns_s = [(turn.start_s + turn.end_s) / 2 for turn in reversals(walk) or ()]
        # A turn before any ground is covered is the person facing the course.
        marks_s = [
            at_s
            for at_s in turns_s
            if start_s < at_s < end_s and walked.between_m(start_s, at_s) > TURN_M
        ]
        score, lengths = _on_course(score, walked, lengths, trial, [start_s, *marks_s, end_s])
    return replace(score, speed_m_s=(score.distance_m or 0) / duration_s), lengths


def _on_course(
    score: Score, walked: Walked, lengths: Lengths, trial: Trial, marks_s: list[float]
) -> tuple[Score, Lengths]:
    """`marks_s` are the start, each turn and the end."""
    course_m = trial.course_m or 0.0
    *legs_m, last_m = (walked.between_m(*each) for each in pairwise(marks_s))
    usual_m = _usual_m(np.array(legs_m)) if legs_m else course_m
    factor, warnings = course_m / usual_m, []
    plausible = fits(factor, lengths, PLAUSIBLE_FACTOR)
    counts = np.array([_whole(leg_m / usual_m) for leg_m in legs_m])
    last = last_m / usual_m
    if trial.laps is not None:
        count = float(trial.laps)
        seen = bool(legs_m) and round(counts.sum()) == trial.laps
        part = min(1.0, max(0.0, last if seen else (sum(legs_m) + last_m) / course_m - count))
        if legs_m and not seen:
            message = f"{trial.laps} lengths were entered, but the turns show {counts.sum():.0f}."
            warnings.append(Notice("laps_differ", f"{message} Check the count."))
    elif not legs_m or (len(legs_m) < 2 and not plausible):
        return _unseen(score, lengths, course_m), lengths
    else:
        seen, count = True, float(counts.sum())
        part = min(last, 1.0) if last < 1 + SAME_LENGTH else last
        if not plausible:
            message = (
                f"The course is given as {course_m:g} m, but the walk between turns looks like "
                f"{usual_m:.1f} m. The distance rests on it: check the course's length."
            )
            warnings.append(Notice("course_doubtful", message))
        if (counts != 1).any() or part > 1:
            message = (
                "Not every stretch between turns looks like one length of the course, so some "
                "were measured by their steps. Enter the lap count if you have it."
            )
            warnings.append(Notice("laps_uneven", message))

    part_m = course_m * part if trial.part_lap_m is None else trial.part_lap_m
    distance_m = course_m * count + part_m
    if trial.part_lap_m is not None:
        unsure_m = 0.0
    else:
        unsure_m = SAME_LENGTH * part_m if seen else max(part_m, course_m - part_m)
    if trial.laps is None:
        unsure_m = math.hypot(unsure_m, SAME_LENGTH * course_m * counts[counts != 1].sum())
    half_m = math.hypot(unsure_m, LAP_MARGIN * distance_m)
    laps = [
        Lap(start_s, end_s, course_m * own, course_m * own / (end_s - start_s))
        for (start_s, end_s), own in zip(pairwise(marks_s), counts.tolist(), strict=False)
    ]
    entries = {"lap_count": trial.laps, "part_lap_m": trial.part_lap_m}
    score = replace(
        score,
        distance_m=distance_m,
        distance_interval_m=(max(0.0, distance_m - half_m), distance_m + half_m),
        laps=tuple(laps) if seen else None,
        lap_count=int(count),
        part_lap_m=distance_m - course_m * int(count),
        basis=f"Lengths of the {course_m:g} m course, and the last part-lap.",
        entered=tuple(name for name, value in entries.items() if value is not None),
        warnings=tuple(warnings),
    )
    if not count:
        return score, lengths
    factor = factor if seen else distance_m / (sum(legs_m) + last_m)
    basis = f"Scaled to this walk's laps of a {course_m:g} m course."
    doubt = None if fits(factor, lengths, PLAUSIBLE_FACTOR) else UNFITTING
    return score, replace(calibrated(lengths, factor, half_m / distance_m, basis), doubt=doubt)


def _usual_m(legs_m: Floats) -> float:
    """The estimate of one whole length. Short legs, from turning aside, have little say."""
    ordered = np.sort(legs_m)
    middle_m = ordered[np.searchsorted(np.cumsum(np.sqrt(ordered)), np.sqrt(ordered).sum() / 2)]
    return float(legs_m[np.abs(legs_m / middle_m - 1) < SAME_LENGTH].mean())


def _whole(count: float) -> float:
    return float(round(count)) if abs(count - max(1, round(count))) < SAME_LENGTH else count


def _unseen(score: Score, lengths: Lengths, course_m: float) -> Score:
    message = (
        f"No laps of the {course_m:g} m course could be counted: that needs a gyroscope, and a "
        "turn at each end. The distance is an estimate. Enter the lap count if you have it."
    )
    basis = f"The steps' lengths were added up. {lengths.basis}"
    return replace(score, basis=basis, warnings=(Notice("laps_unseen", message),))


def _rests(spells: list[tuple[float, float]], end_s: float) -> tuple[Phase, ...]:
    resumes_s = [*(start_s for start_s, _ in spells[1:]), end_s]
    rests = [
        Phase("rest", stop_s, min(resume_s, end_s))
        for (_, stop_s), resume_s in zip(spells, resumes_s, strict=True)
    ]
    return tuple(rest for rest in rests if rest.end_s - rest.start_s >= REST_S)
