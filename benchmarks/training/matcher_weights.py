"""Fit the default matcher's weights: `python -m benchmarks.training.matcher_weights`.

They make the right answer of each trial, a subject or nobody, as likely as they can. Every protocol
counts alike. One set is for walks with an embedding, and one for those without.
"""

from collections.abc import Sequence
from functools import cache

import numpy as np
from scipy.optimize import minimize

from benchmarks.datasets.protocols import Sample
from benchmarks.training.matcher_trials import Trial, all_trials, unseen_by
from processing.arrays import Floats
from processing.matching.auto import decision
from processing.matching.auto.decision import Tempering, Weights
from processing.matching.auto.evidence import CONDITIONS, Evidence
from processing.matching.auto.matcher import SHORTLIST

OUTLIERS = 1e-4  # a floor under each likelihood, so that a hopeless walk cannot steer the fit
# Some protocols force a change of pace; unchecked, the fit would reward a different pace in itself.
PACE_PENALTY = 3e-4


def fit(cases: Sequence[Trial]) -> Weights:
    """Who the rivals are depends on the weights, so the two are found in turn."""
    likenesses = cases[0].evidence.likeness.shape[1]
    weights = Weights((1.0,) * likenesses, (0.0,) * len(CONDITIONS), (0.0,) * 4, 0.5)
    for _ in range(2):
        weights = _refit(cases, weights)
    return weights


def _refit(cases: Sequence[Trial], start: Weights) -> Weights:
    each = [case.evidence.likeness for case in cases]
    sizes = np.array([len(rows) for rows in each])
    likeness, likenesses = np.vstack(each), len(start.likeness)
    rivals = np.vstack([decision.rival_shares(rows @ start.likeness) @ rows for rows in each])
    conditions = np.vstack([case.evidence.conditions for case in cases])
    rest = np.hstack([conditions, np.repeat([*map(decision.size_terms, sizes)], sizes, axis=0)])
    subjects = np.repeat([case.subjects for case in cases], sizes)
    firsts = np.cumsum(sizes) - sizes
    known = np.array([case.walker is not None for case in cases])
    right = firsts + [case.walker or 0 for case in cases]
    share = _shares(cases)

    first = np.r_[start.likeness, start.conditions, start.size, start.rivals]
    penalty = np.zeros_like(first)
    penalty[likenesses : likenesses + 2] = PACE_PENALTY

    def loss(values: Floats) -> tuple[float, Floats]:
        respects, linear, rivalry = values[:likenesses], values[likenesses:-1], values[-1]
        terms = np.hstack([likeness - rivalry * rivals, rest])
        log_ratios = terms @ np.r_[respects, linear]
        odds = np.exp(log_ratios.clip(-60, 60)) / subjects
        total = 1 + np.add.reduceat(odds, firsts)
        likelihood = np.where(known, odds[right], 1) / total
        pull = share * likelihood / (likelihood + OUTLIERS)
        slope = odds * np.repeat(pull / total, sizes)
        slope[right] -= pull * known
        gradient = np.r_[slope @ terms, -slope @ rivals @ respects]
        cost = penalty @ values**2 - share @ np.log(likelihood + OUTLIERS)
        return cost, gradient + 2 * penalty * values

    # Likeness never counts against a subject, nor for them a slowness that many patients share.
    bounds = [(0, None)] * likenesses + [
        (None, 0 if name == "slowness" else None) for name in CONDITIONS
    ]
    bounds += [(None, None)] * (len(first) - len(bounds))
    options = {"ftol": 1e-12, "gtol": 1e-7, "maxcor": 30}
    values = minimize(loss, first, jac=True, bounds=bounds, options=options).x.round(3)
    *parts, (rivalry,) = np.split(values, np.cumsum([likenesses, len(CONDITIONS), 4]))
    respects, conditioned, size = (tuple(part.tolist()) for part in parts)
    return Weights(respects, conditioned, size, float(rivalry))


def _shares(cases: Sequence[Trial]) -> Floats:
    _, group, counts = np.unique(
        [case.protocol.name for case in cases], return_inverse=True, return_counts=True
    )
    return 1 / (counts[group] * len(counts))


def _group(probe: Sample, learned: bool) -> int | str:
    """Who is left out together: a whole data set, or a fifth of the embedding's patients."""
    fold = unseen_by(probe) if learned else None
    return probe.path.parent.name if fold is None else fold


@cache
def _weights_without(group: int | str, learned: bool) -> Weights:
    return fit([case for case in all_trials(learned) if _group(case.probe, learned) != group])


def left_out_scores(probe: Sample, evidence: Evidence) -> Floats:
    """By weights that were fitted on no search for this probe's walker."""
    learned = evidence.is_learned
    return decision.scores(evidence, _weights_without(_group(probe, learned), learned))


def fit_tempering(cases: Sequence[Trial]) -> Tempering:
    log_odds = np.full((len(cases), SHORTLIST), -1e3)
    for row, case in zip(log_odds, cases, strict=True):
        scores = left_out_scores(case.probe, case.evidence)
        row[: len(scores)] = scores - np.log(case.subjects)
    known, share = np.array([case.walker is not None for case in cases]), _shares(cases)

    def loss(values: Floats) -> float:
        odds = np.exp(np.minimum(values[0] * log_odds + values[1], 80))
        return -share @ np.log(np.where(known, odds[:, 0], 1) / (1 + odds.sum(axis=1)) + OUTLIERS)

    return Tempering(*minimize(loss, [1.0, 0.0]).x.round(2).tolist())


if __name__ == "__main__":
    print("WEIGHTS =", fit(all_trials(False)))
    print("LEARNED_WEIGHTS =", fit(all_trials(True)))
    print("TEMPERING =", fit_tempering(all_trials(False) + all_trials(True)))
