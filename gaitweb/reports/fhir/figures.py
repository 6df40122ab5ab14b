"""The figures that a walk sends out, and those that it once had."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any

from gaitweb.recordings import scores
from gaitweb.recordings.models import Recording
from gaitweb.reports import references
from gaitweb.reports.fhir import codes
from gaitweb.reports.fhir.codes import Term
from gaitweb.reports.references import Reference
from gaitweb.reports.trials import Trial
from processing.measures import MEASURES
from processing.measures.counted import counts_differ
from processing.trial import FROM_A_CHAIR, TUG_EDGES

LESS_CERTAIN = "Less certain: one sensor measures this less well, and it needs many strides."
NOT_SEEN = "The recording does not show this."
LENGTHS = ("speed_m_s", "step_length_m", "stride_length_m", "distance_m")
PER_STEP = ("cadence_spm", "step_length_m", "stride_length_m", "step_time_s", "stride_time_s")
# A test's figure -> the entries that it is worked out from.
RESTS_ON = {
    "time_s": {"stand_up", "end"},
    "distance_m": {"lap_count", "part_lap_m"},
    "speed_m_s": {"time_s", "lap_count", "part_lap_m"},
    "turn_speed_deg_s": {"turn", "walk_back"},
    **{f"{name}_s": set(TUG_EDGES[at : at + 2]) for at, name in enumerate(TUG_EDGES[:-1])},
}


@dataclass(frozen=True)
class Figure:
    term: Term
    value: float | None
    notes: Sequence[str | None] = ()  # what it rests on, or why there is none
    method: str = "sensor"
    likely: Sequence[float] | None = None
    applies: bool = True  # False where it could not have been measured
    references: Sequence[Reference] = ()
    higher_is_better: bool = True


def terms_in(result: Mapping[str, Any]) -> list[Term]:
    """Of a result or a revision, the main one first."""
    test = (result.get("test_result") or {}).get("test", "")
    if test in FROM_A_CHAIR:  # the few steps to and from a chair are no gait
        return codes.TESTS[test]
    gait = [term for term in codes.GAIT if term.key in result["measures"]]
    speed_first = sorted(codes.COURSE, key=lambda term: term.key != "speed_m_s")
    return [*codes.TESTS.get(test, ()), *(speed_first if result["course"] else ()), *gait]


def former_terms(walk: Recording) -> list[Term]:
    earlier = walk.revisions.values_list("figures", flat=True)
    return list(dict.fromkeys(term for result in earlier if result for term in terms_in(result)))


def figures_of(walk: Recording, trial: Trial | None) -> list[Figure]:
    """The main one first. It has references only if the walk counts, as `trial`."""
    result = walk.analysis.result
    main, *others = (_figure(walk, result, term) for term in terms_in(result))
    if result.get("test_result") and (score := scores.score_of(walk)):
        main = replace(main, value=score.value, higher_is_better=score.higher_is_better)
    return [replace(main, references=list(_references(walk, trial, main))), *others]


def _figure(walk: Recording, result: Mapping[str, Any], term: Term) -> Figure:
    if term in codes.GAIT:
        return _of_gait(walk, result, term)
    if term in codes.COURSE:
        if term.key == "distance_m":
            return Figure(term, result["course"][term.key], method="entered")
        notes = ["Over the whole walk, starts, stops and turns included."]
        return Figure(term, result["course"][term.key], notes, "from_entered")
    return _of_test(result["test_result"], term)


def _of_gait(walk: Recording, result: Mapping[str, Any], term: Term) -> Figure:
    key, measure, found = term.key, MEASURES[term.key], result["measures"][term.key]
    if found["value"] is None:
        return Figure(term, None, [found["reason"]], applies=walk.placement in measure.placements)
    # Release 1.0.0 stored the sensor's count, whatever was entered.
    detected = result.get("detected_step_count") if walk.known_steps else None
    recounted = detected and counts_differ(detected, result["step_count"])
    if key == "step_count" and detected:
        method = "entered"
    elif (key in PER_STEP and recounted) or (key in LENGTHS and result["course"]):
        method = "from_entered"
    else:
        method = "sensor"
    basis = result["length_basis"] if key in LENGTHS else None
    notes = [basis, LESS_CERTAIN if measure.less_certain else None]
    return Figure(term, found["value"], notes, method, found["interval"])


def _of_test(found: Mapping[str, Any], term: Term) -> Figure:
    phases_s = {f"{p['name']}_s": p["end_s"] - p["start_s"] for p in found["phases"] or ()}
    rests = None if found["rests"] is None else len(found["rests"])
    if (value := {**found, **phases_s, "rest_count": rests}.get(term.key)) is None:
        return Figure(term, None, [found["reason"] or NOT_SEEN])
    entered = set(found["entered"])
    if term.key in entered:
        method = "entered"
    else:
        method = "from_entered" if entered & RESTS_ON.get(term.key, set()) else "sensor"
    is_score = term == codes.TESTS[found["test"]][0]
    likely = found["distance_interval_m"] if term.key == "distance_m" else None
    return Figure(term, value, [found["basis"]] if is_score else [], method, likely)


def _references(walk: Recording, trial: Trial | None, main: Figure) -> Iterator[Reference]:
    if not (trial and walk.subject) or main.value is None:
        return
    if trial.score:
        yield from references.for_score(walk.subject, [trial], main.value, main.term.decimals)
    elif main.term.key == "speed_m_s":
        yield from references.for_speed(walk.subject, [trial], main.value, bool(trial.course))
