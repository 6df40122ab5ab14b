"""The Timed Up and Go: two half turns, with a rise before them and a sitting after."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from itertools import pairwise

import numpy as np

from processing.clinical.half_turns import find_half_turns
from processing.clinical.posture import Posture, angle_deg, follow
from processing.clinical.rises import RETRIED
from processing.clinical.score import Phase, Score
from processing.clinical.transfers import SEATED_DEG, find_transfers
from processing.problems import Notice, RefusedError, UnsupportedError
from processing.trial import TUG_EDGES, TUG_PHASES, ClinicalTest, Trial
from processing.walk import Turn, Walk

# How much later each edge is on video than at the thigh, which moves after the trunk has leant
# forward and stops before it has leant back. From `benchmarks.training.up_and_go`.
THIGH_DELAYS_S = {"stand_up": -0.4, "walk_out": 0.17, "end": 0.43}
SHORTEST_WALK_S = 0.4
SHORTEST_PHASE_S = 0.1


@dataclass(frozen=True)
class Sighting:
    """One test as the sensor saw it."""

    edges_s: Mapping[str, float] = field(default_factory=dict)
    turn: Turn | None = None
    failed_rises: int | None = None


def up_and_go(walk: Walk, trial: Trial) -> Score:
    try:
        posture = follow(walk)
        seen, *others = sightings(posture, walk)
        delays_s = THIGH_DELAYS_S if posture.on_leg else {}
        found_s = _ordered({k: at_s + delays_s.get(k, 0) for k, at_s in seen.edges_s.items()})
    except UnsupportedError:
        if not {"stand_up", "end"} <= set(trial.edges_s):
            raise
        seen, others, found_s = Sighting(), [], {}
    kept_s = float(walk.stretches[0].start_s), float(walk.stretches[-1].time_s[-1])
    edges_s = _with_entered(found_s, trial.edges_s, *kept_s)
    phases = {
        name: Phase(name, edges_s[name], edges_s[after])
        for name, after in zip(TUG_PHASES, TUG_EDGES[1:], strict=True)
        if name in edges_s and after in edges_s
    }
    turn = phases.get("turn")
    return Score(
        ClinicalTest.TUG,
        time_s=edges_s["end"] - edges_s["stand_up"],
        phases=tuple(phases.values()),
        start_s=edges_s["stand_up"],
        end_s=edges_s["end"],
        failed_rises=seen.failed_rises,
        turn_speed_deg_s=180 / (turn.end_s - turn.start_s) if turn else None,
        basis="Timed from the start of standing up to the end of sitting down. "
        "A stopwatch starts a little earlier.",
        entered=tuple(name for name in TUG_EDGES if name in trial.edges_s),
        warnings=tuple(_warnings(seen, others)),
    )


def sightings(posture: Posture, walk: Walk) -> list[Sighting]:
    """Every test in the recording, in order. Raises UnsupportedError if there is none."""
    if posture.heading_deg is None:
        return [_without_turns(posture, walk)]
    turns = find_half_turns(posture)
    found = []
    fault = UnsupportedError(
        "The recording does not show the test's two turns, at the mark and at the chair, with a "
        "walk between them. Check the test chosen, or enter the stopwatch time."
    )
    for out, back in pairwise(turns):
        if not _walked_between(posture, out, back):
            continue
        try:
            seen = _around(posture, out.end_s, back.start_s, (out, back))
        except UnsupportedError as error:
            fault = error
            continue
        start_s, end_s = seen.edges_s["walk_out"], seen.edges_s["end"]
        if sum(start_s < turn.start_s and turn.end_s < end_s for turn in turns) > 2:
            fault = UnsupportedError("The person turned round more than twice before sitting.")
        else:
            found.append(seen)
    if not found:
        raise fault
    return found


def _walked_between(posture: Posture, out: Turn, back: Turn) -> bool:
    """Whether the phone was carried one way from turn to turn, and so not handled."""
    if back.start_s - out.end_s < SHORTEST_WALK_S:
        return False
    edges = [posture.index(at_s) for at_s in (out.start_s, out.end_s, back.start_s)]
    turning, walking = (posture.up[a : b + 1].mean(axis=0) for a, b in pairwise(edges))
    return bool(angle_deg(turning / np.linalg.norm(turning), walking) < SEATED_DEG)


def _without_turns(posture: Posture, walk: Walk) -> Sighting:
    if not walk.bouts:
        raise UnsupportedError("The recording shows no walk. Enter the stopwatch time.")
    steps_s = max((bout.step_times_s for bout in walk.bouts), key=len)
    first_s, last_s = np.quantile(steps_s, [0.25, 0.75])
    return _around(posture, first_s, last_s, None)


def _around(
    posture: Posture, first_s: float, last_s: float, turns: tuple[Turn, Turn] | None
) -> Sighting:
    """The test that surrounds a stretch of walking."""
    walking = posture.up[posture.index(first_s) : posture.index(last_s) + 1].mean(axis=0)
    rise, sitting = find_transfers(posture, turns[0].start_s if turns else first_s, last_s, walking)
    posture.require_unbroken(rise.seated_s, sitting.seated_s)
    edges_s = {"stand_up": rise.seated_s, "walk_out": rise.upright_s}
    if turns:
        out, back = turns
        edges_s |= {"turn": out.start_s, "walk_back": out.end_s, "turn_to_sit": back.start_s}
    edges_s |= {"sit_down": turns[1].end_s if turns else sitting.upright_s, "end": sitting.seated_s}
    return Sighting(edges_s, turns[0] if turns else None, rise.failed_tries)


def _ordered(edges_s: Mapping[str, float]) -> dict[str, float]:
    """People start to sit while they still turn. The later phase then cuts the earlier short."""
    ordered, next_s = {}, np.inf
    for name in reversed(list(edges_s)):
        ordered[name] = next_s = max(0.0, min(edges_s[name], next_s - SHORTEST_PHASE_S))
    return ordered


def _with_entered(
    found_s: Mapping[str, float], entered_s: Mapping[str, float], first_s: float, last_s: float
) -> dict[str, float]:
    both_s = {**found_s, **entered_s}
    edges_s = {name: both_s[name] for name in TUG_EDGES if name in both_s}
    if max(entered_s.values(), default=0) > last_s:
        raise RefusedError("bad_trial", f"An edge lies past the recording's {last_s:.1f} s.")
    if min(entered_s.values(), default=first_s) < first_s - SHORTEST_PHASE_S:
        raise RefusedError("bad_trial", f"An edge lies before the part kept, from {first_s:.1f} s.")
    for (name, at_s), (after, after_s) in pairwise(edges_s.items()):
        if at_s >= after_s and {name, after} & set(entered_s):
            raise RefusedError(
                "bad_trial",
                f"The edge {name} ({at_s:.2f} s) must come before {after} ({after_s:.2f} s). "
                "Move one of them, or leave both to the sensor.",
            )
    return edges_s


def _warnings(seen: Sighting, others: list[Sighting]) -> Iterator[Notice]:
    if seen.edges_s and seen.turn is None:
        yield Notice(
            "turns_unseen",
            "Without a gyroscope the turns cannot be seen, so they have no phases, and nothing "
            "confirms that the walk went out and back.",
        )
    if seen.failed_rises:
        yield RETRIED
    if others:
        yield Notice(
            "several_tests",
            f"The recording holds {len(others) + 1} tests, and the first was scored. "
            "Trim it to score another.",
        )
