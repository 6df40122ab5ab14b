"""The 10-metre walk. The recording holds the whole course, so each step's place on it is known."""

from itertools import pairwise

from processing.clinical.posture import follow
from processing.clinical.score import Score
from processing.clinical.walked import calibrated, fits, follow_steps, reversals, spells_s
from processing.length.calibration import end_margin, gap_hides_steps
from processing.length.estimate import Lengths
from processing.problems import UnsupportedError
from processing.steps.table import Steps
from processing.trial import ClinicalTest, Timing
from processing.walk import Walk

# The metres walked, and those timed in the middle of them.
COURSES_M = {Timing.WHOLE: (10.0, 10.0), Timing.MIDDLE_6: (10.0, 6.0), Timing.RUN_UP: (14.0, 10.0)}
PLAUSIBLE_FACTOR = 1.3
SAME_DISTANCE = 0.02
LONGEST_HALT_S = 10.0  # after a longer one, the person is walking somewhere else


def ten_metre(walk: Walk, steps: Steps, lengths: Lengths, timing: Timing) -> tuple[Score, Lengths]:
    walked = follow_steps(steps, lengths)
    course_m, timed_m = COURSES_M[timing]
    straights = _straights_s(walk, spells_s(walked))
    known_m = float(walked.distance_m[-1]) if lengths.lessons else course_m
    if len(straights) == 1 and abs(known_m / course_m - 1) > SAME_DISTANCE:
        raise UnsupportedError(
            f"The known distance is {known_m:.1f} m, and this protocol's is {course_m:g} m. "
            "Correct the one that is wrong, or enter the stopwatch time."
        )
    factors = [course_m / max(walked.between_m(*each), 0.01) for each in straights]
    fitting = [fits(factor, lengths, PLAUSIBLE_FACTOR) for factor in factors]
    if not any(fitting):
        raise UnsupportedError(
            f"The longest straight walk looks like {course_m / min(factors):.1f} m, and this "
            f"protocol's is {course_m:g} m. Check the protocol, trim the recording to the test, "
            "or enter the stopwatch time."
        )
    (first_s, last_s), factor = straights[fitting.index(True)], factors[fitting.index(True)]
    if gap_hides_steps(walk, steps):
        follow(walk).require_unbroken(first_s, last_s)
    start_s, end_s = first_s, last_s
    if run_up_m := (course_m - timed_m) / 2:
        line_m = walked.between_m(0, first_s)
        start_s = walked.reaches_s(line_m + run_up_m / factor)
        end_s = walked.reaches_s(line_m + (run_up_m + timed_m) / factor)
    count = int(((steps.time_s > first_s) & (steps.time_s <= last_s)).sum())
    basis = f"Takes the straight walk from {first_s:.1f} to {last_s:.1f} s to be {course_m:g} m."
    score = Score(
        ClinicalTest.TEN_METRE,
        time_s=end_s - start_s,
        distance_m=timed_m,
        speed_m_s=timed_m / (end_s - start_s),
        start_s=start_s,
        end_s=end_s,
        step_count=int(((steps.time_s > start_s) & (steps.time_s <= end_s)).sum()),
        timing=timing,
        basis=basis,
    )
    margin = end_margin([max(count, 1)])
    return score, calibrated(lengths, factor, margin, f"Scaled to the test's {course_m:g} m.")


def _straights_s(walk: Walk, spells: list[tuple[float, float]]) -> list[tuple[float, float]]:
    """The stretches of walking that no long halt and no turning back divides."""
    joined = spells[:1]
    for start_s, end_s in spells[1:]:
        goes_on = start_s - joined[-1][1] < LONGEST_HALT_S
        joined.append((joined.pop()[0] if goes_on else start_s, end_s))
    turns_s = [(turn.start_s + turn.end_s) / 2 for turn in reversals(walk) or ()]
    return [
        straight
        for start_s, end_s in joined
        for straight in pairwise([start_s, *(s for s in turns_s if start_s < s < end_s), end_s])
    ]
