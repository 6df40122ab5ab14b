"""From evidence to likelihood ratios, and from those to a match, a doubt or nobody."""

from typing import NamedTuple

import numpy as np

from processing.arrays import Floats
from processing.matching.auto.evidence import Evidence
from processing.matching.protocol import Outcome, Strictness

RIVALS = 3
MATCH_CONFIDENCE = {Strictness.LOOSE: 0.55, Strictness.STANDARD: 0.75, Strictness.STRICT: 0.95}
# With no rival to measure against, strangers reach a given confidence more often. Asking this many
# times the odds brought their rate down to that of larger galleries, on the fitted recordings.
LONE_SUBJECT_ODDS = 5
NOBODY_CONFIDENCE = 0.8
HIGHEST_CONFIDENCE = 0.999  # the recordings behind the weights can vouch for no more


class Weights(NamedTuple):
    likeness: tuple[float, ...]
    conditions: tuple[float, ...]
    size: tuple[float, ...]
    rivals: float


class Tempering(NamedTuple):
    """Weights are too sure of people whom they were not fitted on. This takes that off the odds."""

    power: float
    log_factor: float


# From `python -m benchmarks.training.matcher_weights`.
WEIGHTS = Weights(
    likeness=(6.123, 2.575, 0.544, 1.51, 11.397, 1.515),
    conditions=(2.209, 1.837, 0.668, 0.0, -0.533),
    size=(-0.822, -8.083, 1.761, -1.398),
    rivals=1.028,
)
LEARNED_WEIGHTS = Weights(
    likeness=(1.661, 2.602, 0.961, 0.0, 14.875, 5.822, 1.133),
    conditions=(2.382, 1.829, 1.247, -1.636, -1.666),
    size=(-3.899, -4.883, 3.232, -0.248),
    rivals=0.457,
)
TEMPERING = Tempering(power=0.81, log_factor=-0.56)


def scores(evidence: Evidence, weights: Weights | None = None) -> Floats:
    """For each subject, the log of how much likelier the walk is theirs than another person's."""
    weights = weights or (LEARNED_WEIGHTS if evidence.is_learned else WEIGHTS)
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
    """
    odds = np.exp(np.minimum(log_ratios - np.log(subjects), 80) * TEMPERING.power)
    odds *= np.exp(TEMPERING.log_factor)
    return odds / (1 + odds.sum())


def outcome(chance: Floats, strictness: Strictness) -> Outcome:
    needed = MATCH_CONFIDENCE[strictness]
    if len(chance) == 1:
        needed /= needed + (1 - needed) / LONE_SUBJECT_ODDS
    if chance.max() >= needed:
        return Outcome.MATCH
    return Outcome.NOBODY if 1 - chance.sum() >= NOBODY_CONFIDENCE else Outcome.UNCERTAIN
