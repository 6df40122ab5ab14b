"""From the network's output at every sample to a list of foot contacts.

Every bump of the contact output is a candidate. Dynamic programming then picks the likeliest
chains, in which feet alternate and steps come about as often as the network says that they do.
So a faint step is kept where one is due, and a stray bump is not.
"""

from dataclasses import dataclass
from math import log

import numpy as np

from processing.arrays import Floats, Ints
from processing.motion.filters import local_maxima
from processing.steps.learned.inputs import RATE_HZ
from processing.steps.learned.network import CONTACT, RIGHT_FOOT, STEP_TIME
from processing.walk import LEFT, RIGHT

CONTACT_WIDTH_S = 0.06  # the standard deviation of the bump that the network learns to draw
INTERVAL_S = (0.2, 3.5)  # between two contacts of one bout
LEAST_CHANCE = 0.03
# Costs, in log odds.
NEW_BOUT = 3.0
SAME_FOOT = 2.5  # a pivot can hide a step
STEP_BONUS = 0.5  # a foot that follows the other is to be expected
OFF_BEAT, MOST_OFF_BEAT = 4.0, 2.0  # times the squared logarithm of the stride over the expected
_REACH = np.arange(-5, 6)  # samples around a bump's top that belong to it


@dataclass(frozen=True)
class Candidates:
    time_s: Floats  # from the first sample
    chance: Floats  # that a foot landed
    right_odds: Floats  # logarithm
    step_s: Floats  # how long steps take around here


def find_candidates(outputs: Floats) -> Candidates:
    """From (networks, n, OUTPUTS). Each network has the same say."""
    heat = np.zeros(outputs.shape[1] + 2 * len(_REACH))
    chances = 1 / (1 + np.exp(-outputs[..., CONTACT].clip(-30, 30)))
    heat[len(_REACH) : -len(_REACH)] = chances.mean(axis=0)
    smooth = np.convolve(heat, [0.25, 0.5, 0.25], mode="same")
    tops = local_maxima(smooth)
    tops = tops[smooth[tops] > LEAST_CHANCE / 2]
    around = tops[:, None] + _REACH
    # Where the timing is unsure the bump is low and wide, so its area counts and not its height.
    between = np.concatenate([[0], (tops[1:] + tops[:-1]) / 2, [len(heat)]])
    own = heat[around] * (
        (around > between[:-1][: len(tops), None]) & (around <= between[1:][: len(tops), None])
    )
    chance = own.sum(axis=1) / (CONTACT_WIDTH_S * RATE_HZ * np.sqrt(2 * np.pi))
    centres = (own**2 * around).sum(axis=1) / (own**2).sum(axis=1) - len(_REACH)
    kept = chance > LEAST_CHANCE
    time_s = (centres[kept] / RATE_HZ).clip(0, (outputs.shape[1] - 1) / RATE_HZ)
    return Candidates(
        time_s=time_s,
        chance=np.minimum(chance[kept], 1),
        right_odds=output_at(time_s, outputs[..., RIGHT_FOOT].mean(axis=0)),
        step_s=np.exp(output_at(time_s, outputs[..., STEP_TIME].mean(axis=0)).clip(-2, 1.5)),
    )


def output_at(time_s: Floats, output: Floats) -> Floats:
    return np.interp(time_s * RATE_HZ, np.arange(len(output)), output)


def find_chains(candidates: Candidates, eagerness: float = 0.0) -> list[tuple[Ints, Ints]]:
    """Each unbroken run of steps: its indices into `candidates`, and their sides.

    `eagerness` is added to every candidate's log odds.
    """
    links, last = _best_links(candidates, eagerness)
    chains: list[list[int]] = []
    joined = False
    while last >= 0:
        if not joined:
            chains.append([])
        chains[-1].append(last)
        last, joined = links[last]
    states = (np.array(chain[::-1]) for chain in chains[::-1])
    return [(each // 2, np.where(each % 2, RIGHT, LEFT)) for each in states]


def _best_links(candidates: Candidates, eagerness: float) -> tuple[list[tuple[int, bool]], int]:
    """A state is 2 × candidate, plus 1 for the right foot. For each: the best state before it and
    whether the two are in one bout. Then the best state to end on, or -1 for no steps at all.
    """
    chance = candidates.chance.clip(max=0.98)
    sides = np.outer(candidates.right_odds.clip(-3, 3), [1, -1])
    gains = (np.log(chance / (1 - chance)) + eagerness)[:, None] - np.logaddexp(0, sides)
    time_s, step_s = candidates.time_s.tolist(), candidates.step_s.tolist()
    totals: list[float] = []
    links: list[tuple[int, bool]] = []
    ended_total, ended, reachable = 0.0, -1, 0
    for now, own_gains in enumerate(gains.tolist()):
        while time_s[now] - time_s[reachable] > INTERVAL_S[1]:
            for state in (2 * reachable, 2 * reachable + 1):
                if totals[state] > ended_total:
                    ended_total, ended = totals[state], state
            reachable += 1
        left = right = (ended_total - NEW_BOUT, ended, False)
        for before in range(reachable, now):
            if (interval_s := time_s[now] - time_s[before]) < INTERVAL_S[0]:
                break
            # A limp makes one step long and the next short, so each is judged with a usual one.
            cost = OFF_BEAT * log((1 + interval_s / step_s[now]) / 2) ** 2
            cost = cost if cost < MOST_OFF_BEAT else MOST_OFF_BEAT
            # Written out: a `max` for each foot takes three times as long.
            after_left, after_right = totals[2 * before] - cost, totals[2 * before + 1] - cost
            if after_left - SAME_FOOT >= left[0]:
                left = (after_left - SAME_FOOT, 2 * before, True)
            if after_right + STEP_BONUS >= left[0]:
                left = (after_right + STEP_BONUS, 2 * before + 1, True)
            if after_left + STEP_BONUS >= right[0]:
                right = (after_left + STEP_BONUS, 2 * before, True)
            if after_right - SAME_FOOT >= right[0]:
                right = (after_right - SAME_FOOT, 2 * before + 1, True)
        totals += [left[0] + own_gains[0], right[0] + own_gains[1]]
        links += [left[1:], right[1:]]
    return links, int(np.argmax(totals)) if totals and max(totals) > 0 else -1
