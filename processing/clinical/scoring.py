"""Score whichever test a recording claims to be, with what the clinician entered."""

from dataclasses import replace

from processing.clinical.chair import five_times, thirty_seconds
from processing.clinical.score import Score
from processing.clinical.ten_metre import COURSES_M, ten_metre
from processing.clinical.timed_walk import DURATION_S, timed_walk
from processing.clinical.up_and_go import up_and_go
from processing.length.estimate import Lengths
from processing.problems import UnsupportedError
from processing.steps.bouts import FEWEST_STEPS
from processing.steps.table import Steps
from processing.trial import FROM_A_CHAIR, ClinicalTest, Trial
from processing.walk import Bout, LearnedLengths, Walk


def score_from_chair(walk: Walk, trial: Trial) -> tuple[Score | None, Walk]:
    """The score of a test that starts seated, and the walk without its rises taken for steps."""
    if trial.test not in FROM_A_CHAIR:
        return None, walk
    try:
        if trial.test == ClinicalTest.TUG:
            score = up_and_go(walk, trial)
        elif trial.test == ClinicalTest.CHAIR_STAND:
            score = thirty_seconds(walk)
        else:
            score = five_times(walk)
    except UnsupportedError as error:
        score = Score(trial.test, reason=str(error))

    if trial.test != ClinicalTest.TUG:
        walk = replace(walk, bouts=(), turns=walk.turns and (), doubts=())
    elif score.start_s is not None and score.end_s is not None:
        phases = {phase.name: phase for phase in score.phases or ()}
        rise, sitting = phases.get("stand_up"), phases.get("sit_down")
        start_s = rise.end_s if rise else score.start_s
        walk = _between(walk, start_s, sitting.start_s if sitting else score.end_s)
        score = replace(score, step_count=sum(len(b.step_times_s) for b in walk.bouts) or None)
    return _with_entries(score, trial), walk


def score_walking(
    walk: Walk, steps: Steps, lengths: Lengths, trial: Trial
) -> tuple[Score | None, Lengths]:
    """The score of a walking test, and the step lengths as its course calibrates them."""
    if trial.test != ClinicalTest.TEN_METRE and trial.test not in DURATION_S:
        return None, lengths
    try:
        if trial.test == ClinicalTest.TEN_METRE:
            score, lengths = ten_metre(walk, steps, lengths, trial.timing)
        else:
            score, lengths = timed_walk(walk, steps, lengths, trial)
    except UnsupportedError as error:
        score = Score(trial.test, reason=str(error))
    return _with_entries(score, trial), lengths


def _with_entries(score: Score, trial: Trial) -> Score:
    """What a person timed or counted stands, even where the sensor saw no test."""
    if trial.stopwatch_s is not None:
        score = _entered(replace(score, time_s=trial.stopwatch_s), "time_s", "Timed by stopwatch.")
        if trial.test == ClinicalTest.TEN_METRE:
            timed_m = COURSES_M[trial.timing][1]
            speed_m_s = timed_m / trial.stopwatch_s
            score = replace(score, distance_m=timed_m, speed_m_s=speed_m_s, timing=trial.timing)
    if trial.repetitions is not None:
        score = replace(score, repetitions=trial.repetitions)
        score = _entered(score, "repetitions", "Counted by eye.")
    if score.reason and trial.course_m and trial.laps is not None and trial.part_lap_m is not None:
        distance_m, time_s = trial.laps * trial.course_m + trial.part_lap_m, DURATION_S[trial.test]
        score = Score(
            trial.test,
            time_s=time_s,
            distance_m=distance_m,
            speed_m_s=distance_m / time_s,
            course_m=trial.course_m,
            lap_count=trial.laps,
            part_lap_m=trial.part_lap_m,
            basis="Counted by eye.",
            entered=("lap_count", "part_lap_m"),
        )
    elif score.reason and (trial.laps is not None or trial.part_lap_m is not None):
        both = "To score it by eye, enter both the laps and the last part-lap, which may be 0."
        score = replace(score, reason=f"{score.reason} {both}")
    elif score.reason and trial.edges_s:
        both = "To score it by its edges, enter both the start of standing up and the end."
        score = replace(score, reason=f"{score.reason} {both}")
    return score


def _entered(score: Score, figure: str, basis: str) -> Score:
    return replace(score, reason=None, basis=basis, entered=(*score.entered, figure))


def _between(walk: Walk, start_s: float, end_s: float) -> Walk:
    bouts = (_part(bout, start_s, end_s) for bout in walk.bouts)
    turns = [turn for turn in walk.turns or () if turn.end_s > start_s and turn.start_s < end_s]
    return replace(
        walk,
        bouts=tuple(bout for bout in bouts if len(bout.step_times_s) >= FEWEST_STEPS),
        turns=walk.turns and tuple(turns),
    )


def _part(bout: Bout, start_s: float, end_s: float) -> Bout:
    kept = (bout.step_times_s >= start_s) & (bout.step_times_s <= end_s)
    steady, learned = bout.steady[kept], bout.learned
    steady[:1] = False
    return replace(
        bout,
        step_times_s=bout.step_times_s[kept],
        sides=bout.sides[kept],
        steady=steady,
        not_level=None if bout.not_level is None else bout.not_level[kept],
        learned=learned and LearnedLengths(learned.step_m[kept], learned.error[kept]),
    )
