"""How well a matcher finds the people of one gallery, each walk hidden in turn."""

import math
from collections import Counter, defaultdict
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from statistics import fmean
from typing import Any

import numpy as np

from processing import identification
from processing.arrays import Floats
from processing.evaluation import held_out, scores
from processing.matching.protocol import Answer, Entry, Matcher, Query, Strictness
from processing.papers.sun.voting import PAPER_WEIGHTS
from processing.problems import UnsupportedError

FOLDS = {"cumulant": 5}  # for methods that are refitted whenever other walks are hidden
DECIDING = ("auto",)  # methods that can name somebody
MOST_PROBES = 1000
FEWEST_PROBES = 100
MOST_COMPARISONS = 1_000_000  # probes times enrolled walks
CMC_PLACES = 50
ROC_POINTS = 201


@dataclass
class Tally:
    """The rankings of many searches, reduced to what the scores need."""

    subjects: int
    ranks: list[float] = field(default_factory=list)
    mated: list[float] = field(default_factory=list)
    others: list[Floats] = field(default_factory=list)
    confusion: Counter[tuple[str, str]] = field(default_factory=Counter)

    def record(self, subject: str, answer: Answer) -> None:
        """A subject missing from a ranking counts as last."""
        named = [candidate.subject for candidate in answer.ranking]
        ranked = np.full(self.subjects, -math.inf)
        ranked[: len(named)] = [candidate.score for candidate in answer.ranking]
        place = named.index(subject) if subject in named else -1
        self.ranks.append(place + 1 or math.inf)
        self.mated.append(ranked[place] if place >= 0 else -math.inf)
        self.others.append(np.delete(ranked, place))
        if named:
            self.confusion[subject, named[0]] += 1

    def figures(self) -> dict[str, Any]:
        others = np.concatenate(self.others)
        cmc = scores.cumulative_match(self.ranks, min(self.subjects, CMC_PLACES)).tolist()
        accepts, rejects = scores.thin_curve(*scores.error_rates(self.mated, others), ROC_POINTS)
        return {
            "probes": len(self.ranks),
            "rank1": cmc[0],
            "rank5": cmc[:5][-1],
            "eer": scores.equal_error_rate(self.mated, others),
            "cmc": cmc,
            "roc": {"false_accept": accepts.tolist(), "false_reject": rejects.tolist()},
            "confusion": [
                {"true": true, "named": named, "count": count}
                for (true, named), count in sorted(self.confusion.items())
            ],
        }


def evaluate(
    name: str,
    entries: Sequence[Entry],
    *,
    sessions: Mapping[str, str] | None = None,
    strictness: Strictness = Strictness.STANDARD,
    voting_weights: Sequence[float] | None = None,
    on_progress: Callable[[float], None] | None = None,
) -> dict[str, Any]:
    """JSON, with shares from 0 to 1. Where nothing can be measured, `reason` says why.

    `sessions` gives the session of some or all keys. `note` says how walks were hidden and chosen.
    """
    matcher = identification.matcher(name)
    keys = defaultdict(set)
    for entry in entries:
        keys[entry.subject].add(entry.key)
    result: dict[str, Any] = {
        "method": name,
        "label": matcher.label,
        "subjects": len(keys),
        "walks": len(entries),
        "probes": 0,
        "cmc": [],
        "roc": {"false_accept": [], "false_reject": []},
        "confusion": [],
    } | dict.fromkeys(("reason", "note", "rank1", "rank5", "eer", "decisions"))
    tally = Tally(len(keys))
    named: Counter[tuple[Strictness, str]] = Counter()
    weights = tuple(voting_weights) if voting_weights else None
    try:
        probes, note = _choose(entries, sessions, FOLDS.get(name))
        for entry in entries:
            matcher.add(entry)
        for done, probe in enumerate(probes, 1):
            entry = probe.entry
            query = Query(
                entry.template, entry.placement, probe.hidden, len(keys), strictness, weights
            )
            tally.record(entry.subject, matcher.search(query))
            if name in DECIDING:
                named += _decide(matcher, query, entry.subject, keys[entry.subject])
            if on_progress:
                on_progress(done / len(probes))
    except UnsupportedError as error:
        return result | {"reason": str(error)}
    if name in DECIDING:
        kinds = ("enrolled_named", "strangers_named")
        result["decisions"] = {
            level.value: {kind: named[level, kind] / len(probes) for kind in kinds}
            for level in Strictness
        }
    return result | tally.figures() | {"note": note}


def compare_weights(
    entries: Sequence[Entry], *, sessions: Mapping[str, str] | None = None
) -> list[dict[str, Any]]:
    """Rank-1 under each of Sun's five weight vectors, from voting entries; null if unmeasurable."""
    matcher = identification.matcher("voting")
    for entry in entries:
        matcher.add(entry)
    try:
        probes, _ = _choose(entries, sessions, None)
    except UnsupportedError:
        probes = []

    def found(probe: held_out.Probe, weights: tuple[float, ...]) -> bool:
        entry = probe.entry
        query = Query(entry.template, entry.placement, probe.hidden, 1, voting_weights=weights)
        return matcher.search(query).ranking[0].subject == entry.subject

    return [
        {
            "weights": list(weights),
            "label": weights_label(weights),
            "rank1": fmean(found(probe, weights) for probe in probes) if probes else None,
        }
        for weights in PAPER_WEIGHTS
    ]


def weights_label(weights: Sequence[float]) -> str:
    return ", ".join([*(f"{weight:g}" for weight in weights), "adaptive"][:4])


def _choose(
    entries: Sequence[Entry], sessions: Mapping[str, str] | None, folds: int | None
) -> tuple[list[held_out.Probe], str]:
    """The probes, and a sentence or two on how they were chosen."""
    if len({entry.subject for entry in entries}) < 2:
        raise UnsupportedError("An evaluation needs walks of at least two subjects.")
    sessions = sessions or {}
    possible = held_out.probes(entries, sessions, folds)
    by_session = any(sessions.get(entry.key) for entry in entries)
    if not possible:
        raise UnsupportedError(
            f"No subject has walks from two {'sessions' if by_session else 'recordings'}. "
            "Add a second one, so that one can be hidden and searched for."
        )
    most = min(max(MOST_COMPARISONS // len(entries), FEWEST_PROBES), MOST_PROBES)
    chosen = held_out.sample(possible, most)
    note = "Each walk was hidden whole from its own search"
    note += ", with its subject's other walks of that session." if by_session else "."
    if folds:
        note += f" Walks were hidden in {folds} folds, and the method refitted for each."
    if len(chosen) < len(possible):
        note += f" To save time, a random {len(chosen):,} of {len(possible):,} were searched for."
    return chosen, note


def _decide(
    matcher: Matcher, query: Query, subject: str, own_keys: set[str]
) -> Counter[tuple[Strictness, str]]:
    """Whether the walker is named when enrolled, and whether anybody is when they are not."""
    named: Counter[tuple[Strictness, str]] = Counter()
    loosest_first = list(Strictness)
    # Whoever is named at one level is named at the looser ones, so the searches can stop early.
    for place, level in reversed(list(enumerate(loosest_first, 1))):
        if matcher.search(replace(query, top=1, strictness=level)).decision == subject:
            named.update((each, "enrolled_named") for each in loosest_first[:place])
            break
    for level in loosest_first:
        stranger = replace(query, top=1, strictness=level, without=own_keys)
        if matcher.search(stranger).decision is None:
            break
        named[level, "strangers_named"] += 1
    return named
