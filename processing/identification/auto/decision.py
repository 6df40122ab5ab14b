"""From evidence to likelihood ratios, and from those to a match, a doubt or nobody."""

from typing import NamedTuple

import numpy as np

from processing.arrays import Floats
from processing.identification.auto.evidence import Evidence
from processing.identification.protocol import Outcome, Strictness

RIVALS = 3
MATCH_CONFIDENCE = {Strictness.LOOSE: 0.6, Strictness.STANDARD: 0.85, Strictness.STRICT: 0.97}
NOBODY_CONFIDENCE = 0.8
HIGHEST_CONFIDENCE = 0.999  # the recordings behind the weights can vouch for no more


class Weights(NamedTuple):
    likeness: tuple[float, ...]
    conditions: tuple[float, ...]
    size: tuple[float, ...]
    rivals: float


# From `python -m benchmarks.fitting.auto`.
WEIGHTS = Weights(
    likeness=(4.317, 2.596, 1.059, 2.474, 12.684),
    conditions=(2.476, 2.129, 0.408),
    size=(-3.088, -10.225, 0.78, -0.967),
    rivals=0.919,
)


def scores(evidence: Evidence, weights: Weights = WEIGHTS) -> Floats:
    """For each subject, the log of how much likelier the walk is theirs than another person's."""
    likeness = evidence.likeness @ weights.likeness
    return (
        likeness
        - weights.rivals * rival_shares(likeness) @ likeness
        + evidence.conditions @ weights.conditions
        + size_terms(len(likeness)) @ weights.size
    )


def rival_shares(likeness: Floats) -> Floats:
    """Row i averages the best subjects other than i: a walk that is like many proves little.

    The average has one more place than there are rivals. `size_terms` fills it.
    """
    count = len(likeness)
    places = np.argsort(np.argsort(-likeness, kind="stable"))
    rivals = (places < RIVALS + (places < RIVALS)[:, None]) & ~np.eye(count, dtype=bool)
    return rivals / min(count, RIVALS + 1)


def size_terms(count: int) -> Floats:
    """Likeness is judged against the others compared, so its zero moves when they are few."""
    return np.array([1, 1 / count, 1 / min(count, RIVALS + 1), count == 1])


def chances(log_ratios: Floats, subjects: int) -> Floats:
    """The chance that the walker is each subject, if as likely a stranger as enrolled.

    The even odds are shared among all `subjects`, so a larger gallery needs stronger evidence.
    For a stranger each ratio averages one, so these odds average one whatever the gallery's size.
    """
    odds = np.exp(np.minimum(log_ratios, 100)) / subjects
    return odds / (1 + odds.sum())


def outcome(chance: Floats, strictness: Strictness) -> Outcome:
    if chance.max() >= MATCH_CONFIDENCE[strictness]:
        return Outcome.MATCH
    return Outcome.NOBODY if 1 - chance.sum() >= NOBODY_CONFIDENCE else Outcome.UNCERTAIN
