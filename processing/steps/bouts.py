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
from processing.motion.filters import highpass, lowpass, moving_mean, runs
from processing.steps.chain import Peaks, find_chains
from processing.steps.rhythm import RATE_HZ, Body, rise_m

FEWEST_STEPS = 4
LEAST_RISE_M = 0.006
JUMP_RISE_M, JUMP_SAMENESS = 0.16, 0.6
SWAY_M_S2, SWAY_PER_BOUNCE = 1.0, 2.5
TILT_DEG = 15.0  # from one stride's mean posture to that of the stride a step later
LIKENESS = 0.65
PEDAL_PERIOD_S = 0.62
PEDAL_SAMENESS = 0.8
PEDAL_RISE_M = 0.08
HEAVE_M = 0.22
BOUNCE_LIKENESS = 0.62
PEDAL_BEATS, PEDAL_SHARE = 21, 0.2  # riders coast and start again, so not every beat shows it
REACH_ON_TRUNK, REACH_ELSEWHERE = 8, 2  # steps beyond the sure ones; a loose phone is handled too
TOE_OFF = 0.48  # a walk's first peak under this share of the next is the foot lifting
UNFINISHED = 0.3  # a last step over this share of the usual height needs another to stop
CLIP_S, CLIP_STEPS, CLIP_FILLED = 10.0, 6, 0.7
USUAL_PERIOD_S = (0.42, 0.85)
_POINTS = 12  # a step's waveform


@dataclass(frozen=True)
class _Signals:
    time_s: Floats
    waves: Floats  # (4, n): the bounce and the sway, without their finest detail
    height_m: Floats
    posture_sums: Floats  # (3, n), running


def find_bouts(body: Body, peaks: Peaks, on_trunk: bool) -> list[Peaks]:
    """The peaks of each unbroken walk."""
    signals = _signals(body)
    bouts, taken = [], -1
    for chain in find_chains(peaks):
        if len(chain) < FEWEST_STEPS:
            continue
        possible, sure = _weigh(peaks[chain], signals, on_trunk)
        for part in _walked(possible, sure, REACH_ON_TRUNK if on_trunk else REACH_ELSEWHERE):
            chosen = _with_true_ends(peaks, chain[part], body)
            chosen = chosen[chosen > taken]
            if len(chosen) >= FEWEST_STEPS:
                bouts.append(peaks[chosen])
                taken = chosen[-1]
    return bouts


def find_likely_bout(body: Body, peaks: Peaks, on_trunk: bool) -> list[Peaks]:
    """A clip too short to repeat itself, but filled with what could be steps at a usual pace."""
    duration_s = body.time_s[-1] - body.time_s[0]
    if duration_s > CLIP_S:
        return []
    chain = peaks[max(find_chains(peaks), key=len, default=slice(0))]
    likely = (
        len(chain) >= CLIP_STEPS
        and chain.period_s.sum() > CLIP_FILLED * duration_s
        and USUAL_PERIOD_S[0] < np.median(chain.period_s) < USUAL_PERIOD_S[1]
        and np.median(rise_m(chain.height_m_s2, chain.period_s)) > LEAST_RISE_M
        and _weigh(chain, _signals(body), on_trunk)[0].all()
    )
    return [chain] if likely else []


def _signals(body: Body) -> _Signals:
    waves = lowpass(np.column_stack([body.bounce_m_s2, body.sway_m_s2]), 6, RATE_HZ, order=2)
    height_m = body.bounce_m_s2
    for _ in range(2):
        height_m = highpass(np.cumsum(height_m) / RATE_HZ, 0.2, RATE_HZ, order=2)
    return _Signals(body.time_s, waves.T.copy(), height_m, np.cumsum(body.posture, axis=0).T.copy())


def _weigh(chain: Peaks, signals: _Signals, on_trunk: bool) -> tuple[Flags, Flags]:
    """For every four peaks in a row, whether they could be steps, and whether they surely are."""
    around_s = chain.time_s[:, None] + np.outer(chain.period_s, np.arange(_POINTS) / _POINTS - 0.5)
    steps = np.array([np.interp(around_s, signals.time_s, wave) for wave in signals.waves])
    bounce, sway = steps[:1], steps[1:]
    rise = _by_fours(rise_m(chain.height_m_s2, chain.period_s))

    sameness = _likeness(sway, 1)[1:-1]
    possible = _tilt_deg(chain, signals) < TILT_DEG
    possible &= (rise < JUMP_RISE_M) | (sameness < JUMP_SAMENESS)
    possible &= _size(sway) < SWAY_M_S2 + SWAY_PER_BOUNCE * _size(bounce)
    if on_trunk:
        heights_m = np.interp(around_s, signals.time_s, signals.height_m)
        possible &= np.ptp(sliding_window_view(heights_m, 4, axis=0), axis=(1, 2)) < HEAVE_M
    else:
        possible &= ~_pedalling(bounce[0], sameness, rise, _by_fours(chain.period_s))

    bounce_likeness = _stride_likeness(bounce)
    alike = (bounce_likeness + _stride_likeness(sway)) / 2 > LIKENESS
    # In a few steps or among turns the sway never settles, and the bounce must speak alone.
    alike |= np.minimum(bounce_likeness, moving_mean(bounce_likeness, 9)) > BOUNCE_LIKENESS
    return possible, possible & alike & (rise > LEAST_RISE_M)


def _by_fours(values: Floats) -> Floats:
    return sliding_window_view(values, 4).mean(axis=1)


def _size(steps: Floats) -> Floats:
    return np.sqrt(_by_fours((steps**2).sum(axis=0).mean(axis=1)))


def _likeness(steps: Floats, apart: int) -> Floats:
    """The cosine between each step's waveform (channel, step, point) and a later step's."""
    size = np.sqrt(np.einsum("csp,csp->s", steps, steps)) + 1e-9
    products = np.einsum("csp,csp->s", steps[:, :-apart], steps[:, apart:])
    return products / (size[:-apart] * size[apart:])


def _stride_likeness(steps: Floats) -> Floats:
    likeness = _likeness(steps - steps.mean(axis=2, keepdims=True), 2)
    return (likeness[:-1] + likeness[1:]) / 2


def _tilt_deg(chain: Peaks, signals: _Signals) -> Floats:
    sums = [np.interp(chain.time_s, signals.time_s, axis) for axis in signals.posture_sums]
    postures = unit(np.column_stack([each[2:] - each[:-2] for each in sums]))
    cosines = np.einsum("ij,ij->i", postures[:-1], postures[1:])
    return np.degrees(np.arccos(np.clip(cosines, -1, 1)))


def _pedalling(bounce: Floats, sameness: Floats, rise: Floats, period_s: Floats) -> Flags:
    """On a pedalling leg each beat is like the last, where a walker sways from foot to foot.

    Brisk walkers sway little, so the beat must also be slow, or be a deep dip with no impact.
    """
    dips = _by_fours((bounce**3).mean(axis=1)) < -0.3 * _by_fours((bounce**2).mean(axis=1)) ** 1.5
    slow = (period_s > PEDAL_PERIOD_S) & (sameness > PEDAL_SAMENESS)
    deep = (rise > PEDAL_RISE_M) & dips & (sameness > 0.5)
    return moving_mean(slow | deep, PEDAL_BEATS) > PEDAL_SHARE


def _walked(possible: Flags, sure: Flags, reach: int) -> list[slice]:
    """The runs of peaks that are within reach of sure ones, with nothing impossible between."""
    walked = np.zeros(len(sure) + 3, dtype=bool)
    for part in runs(possible):
        for core in runs(sure[part]):
            first = max(part.start, part.start + core.start - reach)
            walked[first : min(part.stop, part.start + core.stop + reach) + 3] = True
    return runs(walked)


def _with_true_ends(peaks: Peaks, chosen: Ints, body: Body) -> Ints:
    """From standing, the first bump is a foot lifting. The step that closes a walk barely shows."""
    heights = peaks.height_m_s2[chosen]
    first, last = chosen[0], chosen[-1]
    from_standing = peaks.time_s[first] - body.time_s[0] > peaks.period_s[first] / 2
    lead = peaks.clock[chosen[1]] - peaks.clock[first]
    if from_standing and heights[0] * lead**2 < TOE_OFF * heights[1:3].min():
        chosen = chosen[1:]
    if heights[-1] > UNFINISHED * np.median(heights[-8:]):
        delay = peaks.clock[last + 1 : last + 6] - peaks.clock[last]
        fit = peaks.height_m_s2[last + 1 : last + 6] * (np.abs(delay - 1.1) < 0.45)
        if fit.any():
            chosen = np.append(chosen, last + 1 + fit.argmax())
    return chosen
