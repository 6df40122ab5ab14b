"""The default step detector on the trunk: the networks' contacts, sides and lengths."""

from dataclasses import dataclass, replace

import numpy as np

from processing.arrays import Floats, Ints, median
from processing.motion.filters import moving_mean, runs
from processing.placement import Placement
from processing.steps.bouts import FEWEST_STEPS
from processing.steps.detector import SHORTEST_STRETCH_S, Contacts, around, detect_steps
from processing.steps.learned import inputs, network
from processing.steps.learned.decoding import Candidates, find_candidates, find_chains, output_at
from processing.walk import UNKNOWN_SIDE, LearnedLengths, Motion

LEAST_STEPS_EXPECTED = 3.0  # a bout's chances must add up to this
CLEAR_SIDES = 1.5  # the mean log odds for the sides chosen
FAMILIAR_ERROR = 0.12  # the networks expect less of four in five real patients
SURE_CHANCE = 0.75  # the mean over a bout
RHYTHM_MISMATCH = 1.3  # between the steps found and the step time that the networks read
EAGERNESS = (-4.0, -2.0, -1.0, 0.0, 1.0, 2.0, 4.0)  # tried in turn to meet a count made by eye
# Bouncing as hard and as long as this, with no steps from the networks, is left to the rules.
VIGOROUS_M_S2, VIGOROUS_S = 1.0, 5.0
UNFAMILIAR = "the motion is unlike the walks that the step model learned from"

_Chains = list[tuple[Ints, Ints]]


@dataclass(frozen=True, kw_only=True)
class LearnedContacts(Contacts):
    lengths: LearnedLengths


def detect_on_trunk(
    stretch: Motion, placement: Placement, count_ratio: float = 1.0
) -> list[Contacts]:
    """The bouts of a stretch with gravity. `count_ratio` is as for `detect_steps`."""
    if len(stretch.acc_m_s2) < SHORTEST_STRETCH_S * stretch.rate_hz:
        return []
    signals = inputs.body_signals(stretch, off_spine=placement is not Placement.LOWER_BACK)
    outputs = _outputs(signals)
    candidates = find_candidates(outputs)
    chains = _bouts(candidates)
    if count_ratio != 1:
        chains = _guided(candidates, count_ratio, count_ratio * _count(chains))
    found = [_contacts(stretch, outputs, candidates, *chain, count_ratio) for chain in chains]
    return sorted(
        [*found, *_left_to_the_rules(stretch, signals, found, placement)],
        key=lambda contacts: contacts.time_s[0],
    )


def _outputs(signals: Floats) -> Floats:
    """Of a walk and its mirror image the networks always read the same one, so that a weak left
    leg and a weak right one get the same figures.
    """
    hand = inputs.handedness(signals)
    shown = signals if hand > 0 else inputs.mirrored(signals)
    outputs = np.array([each(shown) for each in network.shipped_networks()])
    outputs[..., network.RIGHT_FOOT] *= hand
    return outputs


def _bouts(candidates: Candidates, eagerness: float = 0.0) -> _Chains:
    return [
        (chain, sides)
        for chain, sides in find_chains(candidates, eagerness)
        if len(chain) >= FEWEST_STEPS and candidates.chance[chain].sum() >= LEAST_STEPS_EXPECTED
    ]


def _count(chains: _Chains) -> int:
    return sum(len(chain) for chain, _ in chains)


def _guided(candidates: Candidates, count_ratio: float, wanted: float) -> _Chains:
    """Takes fainter contacts, or only the clearest, until there are about as many as wanted."""
    paced = replace(candidates, step_s=candidates.step_s / count_ratio)
    tries = (_bouts(paced, eagerness) for eagerness in sorted(EAGERNESS, key=abs))
    return min(tries, key=lambda chains: abs(_count(chains) - wanted))


def _contacts(
    stretch: Motion,
    outputs: Floats,
    candidates: Candidates,
    chain: Ints,
    sides: Ints,
    count_ratio: float,
) -> Contacts:
    since_s = candidates.time_s[chain]
    log_m, log_error = (
        output_at(since_s, outputs[..., column].mean(axis=0).clip(-4, 0.4))
        for column in (network.STEP_LENGTH, network.LENGTH_ERROR)
    )
    slower = float(median((since_s[2:] - since_s[:-2]) / 2 / candidates.step_s[chain[1:-1]]))
    # Other steps than the networks saw share the same distance.
    step_m = np.exp(log_m) * (1 if count_ratio == 1 else slower)
    # Without a gyroscope, an unfamiliar gait can seem to go backwards, which swaps the sides.
    unfamiliar = stretch.gyr_rad_s is None and np.exp(log_error).mean() > FAMILIAR_ERROR
    if unfamiliar or np.mean(candidates.right_odds[chain] * sides) < CLEAR_SIDES:
        sides = np.full(len(sides), UNKNOWN_SIDE)
    doubt = None
    if candidates.chance[chain].mean() < SURE_CHANCE:
        doubt = "many foot contacts are too faint to be sure of"
    elif not 1 / RHYTHM_MISMATCH < slower < RHYTHM_MISMATCH:
        doubt = "the foot contacts and the body's rhythm give different counts"
    time_s = stretch.start_s + since_s
    lengths = LearnedLengths(step_m, np.exp(log_error))
    return LearnedContacts(around(stretch, time_s), time_s, sides, doubt=doubt, lengths=lengths)


def _left_to_the_rules(
    stretch: Motion, signals: Floats, found: list[Contacts], placement: Placement
) -> list[Contacts]:
    """The networks know only walking. Running, say, still has steps to count."""
    time_s = stretch.start_s + np.arange(len(signals)) / inputs.RATE_HZ
    bounce = moving_mean(np.abs(signals[:, inputs.ACC][:, 2]), round(2 * inputs.RATE_HZ))
    unexplained = bounce > VIGOROUS_M_S2
    for contacts in found:
        first, last = np.searchsorted(time_s, contacts.time_s[[0, -1]] + [-0.3, 0.3])
        unexplained[first:last] = False
    return [
        replace(contacts, doubt=UNFAMILIAR)
        for run in runs(unexplained)
        if run.stop - run.start >= VIGOROUS_S * inputs.RATE_HZ
        for contacts in detect_steps(stretch.between(*time_s[run][[0, -1]]), True, placement)
    ]
