"""From a recording to its analysis. The command line and the workers both run this."""

from collections.abc import Callable
from dataclasses import replace

from processing.doubts.placement import doubt_placement
from processing.length.calibration import gap_hides_steps
from processing.length.estimate import estimate_lengths
from processing.measures.counted import with_count
from processing.measures.course import time_course
from processing.measures.report import measure
from processing.papers.nasr.two_gyroscopes import Legs
from processing.papers.sun.bias import Bias
from processing.papers.sun.characteristics import Characteristics, characterise
from processing.pipeline.analysis import Analysis
from processing.pipeline.detection import find_walk
from processing.pipeline.reliability import doubts, mark_not_level
from processing.pipeline.side_by_side import SideBySide
from processing.placement import Placement
from processing.problems import UnsupportedError
from processing.recording import Recording
from processing.steps.table import list_steps
from processing.timing import summarise
from processing.trial import FROM_A_CHAIR, Trial
from processing.trimming import trim
from processing.walk import Walk
from processing.walker import Known, Walker

# Raise this when a change alters results or lessons, so that stored ones can be rebuilt.
VERSION = 2

_ANYONE, _NOTHING, _FREE_WALK = Walker(), Known(), Trial()


def analyse(
    recording: Recording,
    placement: Placement = Placement.OTHER,
    walker: Walker = _ANYONE,
    known: Known = _NOTHING,
    *,
    trial: Trial = _FREE_WALK,
    bias: Bias | None = None,
    trim_s: tuple[float, float] | None = None,
    compare_methods: bool = False,
    on_stage: Callable[[str], None] | None = None,
) -> Analysis:
    """Find the steps, give each a length, and measure the walk.

    `trial` names the clinical test to score, with whatever the clinician entered.
    `bias` is the device's, from a still recording. `trim_s` keeps the part between two times.
    `compare_methods` runs the papers' step and length methods beside the default.
    `on_stage` is called with "steps" and then "measures" as each begins.
    """
    announce = on_stage or (lambda stage: None)
    summary = summarise(recording)
    if trial.test in FROM_A_CHAIR:  # its few steps must calibrate nothing
        known = replace(known, distance_m=None)
    if trim_s is not None:
        recording = trim(recording, *trim_s)

    announce("steps")
    legs = Legs(recording)
    walk = find_walk(recording, placement, bias, legs, known.step_count)
    score = None
    if trial.test in FROM_A_CHAIR:
        from processing.clinical.scoring import score_from_chair  # a free walk starts sooner

        score, walk = score_from_chair(walk, trial)
    misplaced = doubt_placement(walk)
    walk = mark_not_level(walk, misplaced)
    steps = list_steps(walk)

    announce("measures")
    lengths = estimate_lengths(walk, steps, walker, known)
    if score is None and trial.test != _FREE_WALK.test:
        from processing.clinical.scoring import score_walking

        score, lengths = score_walking(walk, steps, lengths, trial)
    measures = measure(walk, steps, lengths)
    if known.step_count and walk.bouts:
        measures = with_count(measures, known.step_count, has_gap=gap_hides_steps(walk, steps))

    comparison, lessons = None, lengths.lessons
    if compare_methods:
        papers = SideBySide(recording, legs, walk, lengths, walker, known)
        comparison = papers.run()
        lessons += tuple(papers.lessons)

    return Analysis(
        source=recording.source,
        summary=summary,
        walk=walk,
        steps=steps,
        lengths=lengths,
        measures=measures,
        characteristics=_characteristics(walk),
        course=time_course(steps, known, lengths),
        comparison=comparison,
        lessons=lessons,
        score=score,
        warnings=(
            *(score.warnings if score else ()),
            *doubts(walk, steps, lengths, measures, misplaced),
            *recording.warnings,
            *walk.warnings,
            *steps.warnings,
            *lengths.warnings,
        ),
        suggested_placement=misplaced.suggested if misplaced else None,
    )


def _characteristics(walk: Walk) -> Characteristics | None:
    try:
        return characterise(walk)
    except UnsupportedError:
        return None
