"""Decide which chains of peaks are walking, and where each walk begins and ends.

Every two strides of a chain are put to three questions. Could a walker have made them: is the
posture kept, and the rise neither a jump's nor a pedal's? Do they rise enough? Does the second
resemble the first? Those that pass are sure. Steps near sure ones count too, because turns,
starts and stops do not repeat.
"""

from dataclasses import dataclass

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from processing.arrays import Flags, Floats, Ints
from processing.motion.attitude import unit
from processing.motion.filters import lowpass, moving_mean, runs
from processing.steps.chain import Peaks, find_chains, rise_m
from processing.steps.rhythm import RATE_HZ, Body

FEWEST_STEPS = 4
RISE_M = (0.006, 0.16)
TILT_DEG = 15.0  # from one stride's mean posture to that of the stride a step later
LIKENESS = 0.65
PEDAL_PERIOD_S = 0.62
PEDAL_ALTERNATION = 0.06
PEDAL_BEATS, PEDAL_SHARE = 21, 0.3  # riders coast and start again, so not every beat shows it
REACH_ON_TRUNK, REACH_ELSEWHERE = 8, 2  # steps beyond the sure ones; a loose phone is handled too
TOE_OFF = 0.6  # a walk's first peak under this share of the next is the foot lifting
UNFINISHED = 0.3  # a last step over this share of the usual height needs another to stop
_POINTS = 12  # a step's waveform


@dataclass(frozen=True)
class _Evidence:
    """One value for every four peaks in a row."""

    possible: Flags
    sure: Flags


def find_bouts(body: Body, peaks: Peaks, on_trunk: bool) -> list[Peaks]:
    """The peaks of each unbroken walk."""
    channels = lowpass(np.column_stack([body.bounce_m_s2, body.sway_m_s2]), 6, RATE_HZ, order=2)
    channels = np.ascontiguousarray(channels.T)
    travel = np.cumsum(body.posture, axis=0).T.copy()
    bouts = []
    for chain in find_chains(peaks):
        if len(chain) < FEWEST_STEPS:
            continue
        evidence = _weigh(peaks[chain], body.time_s, channels, travel, on_trunk)
        for part in _walked(evidence, REACH_ON_TRUNK if on_trunk else REACH_ELSEWHERE):
            chosen = _with_true_ends(peaks, chain[part], body)
            if len(chosen) >= FEWEST_STEPS:
                bouts.append(peaks[chosen])
    return bouts


def _weigh(
    chain: Peaks, time_s: Floats, channels: Floats, travel: Floats, on_trunk: bool
) -> _Evidence:
    around_s = chain.time_s[:, None] + np.outer(chain.period_s, np.arange(_POINTS) / _POINTS - 0.5)
    steps = np.array([np.interp(around_s, time_s, channel) for channel in channels])
    strides = np.concatenate([steps[:, :-1], steps[:, 1:]], axis=2)
    strides -= strides.mean(axis=2, keepdims=True)
    bounce_likeness, sway_likeness = _likeness(strides[:1]), _likeness(strides[1:])
    rise = _by_fours(rise_m(chain.height_m_s2, chain.period_s))

    possible = (_tilt_deg(chain, time_s, travel) < TILT_DEG) & (rise < RISE_M[1])
    if not on_trunk:
        possible &= ~_pedalling(strides[1:], _by_fours(chain.period_s))
    alike = (bounce_likeness + sway_likeness) / 2 > LIKENESS
    # In a few steps or among turns the sway never settles, and the bounce must speak alone.
    if on_trunk or np.median(bounce_likeness) > LIKENESS:
        alike |= bounce_likeness > LIKENESS
    return _Evidence(possible, possible & alike & (rise > RISE_M[0]))


def _by_fours(values: Floats) -> Floats:
    return sliding_window_view(values, 4).mean(axis=1)


def _likeness(strides: Floats) -> Floats:
    """The correlation of each stride (channel, stride, point) with the next of the same foot."""
    size = np.sqrt(np.einsum("csp,csp->s", strides, strides)) + 1e-9
    return np.einsum("csp,csp->s", strides[:, :-2], strides[:, 2:]) / (size[:-2] * size[2:])


def _tilt_deg(chain: Peaks, time_s: Floats, travel: Floats) -> Floats:
    sums = np.column_stack([np.interp(chain.time_s, time_s, axis) for axis in travel])
    postures = unit(sums[2:] - sums[:-2])
    cosines = np.einsum("ij,ij->i", postures[:-1], postures[1:])
    return np.degrees(np.arccos(np.clip(cosines, -1, 1)))


def _pedalling(sway: Floats, period_s: Floats) -> Flags:
    """A slow walker sways from foot to foot. On a pedalling leg, every beat is like the last."""
    mirrored = (sway[..., :_POINTS] - sway[..., _POINTS:]) / 2
    share = 2 * (mirrored**2).sum(axis=(0, 2)) / ((sway**2).sum(axis=(0, 2)) + 1e-9)
    unmirrored = (period_s > PEDAL_PERIOD_S) & (share[1:-1] < PEDAL_ALTERNATION)
    return moving_mean(unmirrored, PEDAL_BEATS) > PEDAL_SHARE


def _walked(evidence: _Evidence, reach: int) -> list[slice]:
    """The runs of peaks that are within reach of sure ones, with nothing impossible between."""
    walked = np.zeros(len(evidence.sure) + 3, dtype=bool)
    for part in runs(evidence.possible):
        for sure in runs(evidence.sure[part]):
            first = max(part.start, part.start + sure.start - reach)
            walked[first : min(part.stop, part.start + sure.stop + reach) + 3] = True
    return runs(walked)


def _with_true_ends(peaks: Peaks, chosen: Ints, body: Body) -> Ints:
    """From standing, the first bump is a foot lifting. The step that closes a walk barely shows."""
    heights = peaks.height_m_s2[chosen]
    first, last = chosen[0], chosen[-1]
    from_standing = peaks.time_s[first] - body.time_s[0] > peaks.period_s[first] / 2
    if from_standing and heights[0] < TOE_OFF * heights[1:3].min():
        chosen = chosen[1:]
    if heights[-1] > UNFINISHED * np.median(heights[-8:]):
        delay = peaks.clock[last + 1 : last + 6] - peaks.clock[last]
        fit = peaks.height_m_s2[last + 1 : last + 6] * (np.abs(delay - 1.1) < 0.45)
        if fit.any():
            chosen = np.append(chosen, last + 1 + fit.argmax())
    return chosen
