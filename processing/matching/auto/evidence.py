"""How alike a probe and each of a few subjects are, in four respects, or five at the lower back.

Everything is worked out afresh around the probe from the walks given, so nothing fitted outlives
a search. The constants were chosen on the recordings that `decision.WEIGHTS` were fitted on.
"""

from typing import NamedTuple

import numpy as np

from processing.arrays import Floats, Ints
from processing.matching.auto import alignment
from processing.matching.auto.alignment import (
    ACC,
    GYR,
    HARMONICS,
    PHASE_RAD,
    ROLL,
    SIDEWAYS,
    Harmonics,
    as_harmonics,
    as_numbers,
    unit,
)
from processing.matching.protocol import Template

RESPECTS = ("shape", "spectrum", "asymmetry", "sway", "learned")
CONDITIONS = ("stride_time_gap", "vigour_gap", "brevity", "slowness", "no_gyroscope")
LARGEST_GAPS = (0.35, 0.6)  # log ratios: beyond these, a change of pace explains nothing more
HALF_WEIGHT_DAYS = 42  # a walk this much older than the subject's latest has half its say
AGE_DISCOUNT = 0.2  # the most that age takes off a walk's likeness
BEST_WALK_FAVOUR = 5.0  # in the mean of a subject's learned likenesses

# Standard deviations of what pace and re-wearing do to one person's stride.
WARP_RAD = 0.05
TILT_RAD = 0.1
GAIN = 0.2
NOISE_VARIANCE = 0.0015


class Evidence(NamedTuple):
    """One row for each subject."""

    correlations: Floats  # a column for each of RESPECTS; the last only with embeddings
    likeness: Floats  # those on a log scale, then two allowances: see `weigh`
    conditions: Floats  # a column for each of CONDITIONS: what moves the likeness to be expected
    best_walk: Ints

    @property
    def is_learned(self) -> bool:
        return self.correlations.shape[1] == len(RESPECTS)


class _Trust(NamedTuple):
    """How far a comparison discounts the ways people differ, and where it looks from."""

    between_people: float
    typical_share: float  # of the probe, standing in for the average person in a small gallery


_SHAPE = _Trust(between_people=0.6, typical_share=0.3)
_SPECTRUM = _Trust(between_people=0.3, typical_share=0.8)
_SMOOTH = np.array(
    [np.ones_like(PHASE_RAD)]
    + [wave(cycles * PHASE_RAD) / cycles for cycles in (1, 2, 3, 4) for wave in (np.cos, np.sin)]
)
_TURNS = np.array([np.cross(np.eye(3), axis) for axis in np.eye(3)])


def weigh(
    probe: Template, walks: Template, subjects: Ints, days_apart: Ints, learned: Floats | None
) -> Evidence:
    """`walks` holds stacked templates, and `subjects` their owners: 0, 0, 1, 2, 2 and so on.

    `learned` is each walk's likeness by the embedding, where the walks have one.
    """
    firsts = np.flatnonzero(np.diff(subjects, prepend=-1))
    older_days = days_apart - np.minimum.reduceat(days_apart, firsts)[subjects]
    freshness = 1 / (1 + older_days / HALF_WEIGHT_DAYS)
    fitted = alignment.fit(as_harmonics(probe["outline"]), as_harmonics(walks["outline"]))
    stride = as_harmonics(probe["stride"])
    strides = alignment.move(as_harmonics(walks["stride"]), fitted)

    # A subject is chiefly their walks that resemble this one: the same pocket, the nearest pace.
    shares = (subjects == np.arange(subjects[-1] + 1)[:, None]) / (1.01 - fitted.likeness)
    shares *= freshness
    shares /= shares.sum(axis=1, keepdims=True)
    best_walk = shares.argmax(axis=1)

    own_shape = _shapes(stride[None, :, ACC])[0]
    changes = _shape_changes(stride[:, ACC])
    shape = _among(own_shape, _shapes(strides[..., ACC]), changes, shares, _SHAPE)

    spreads = walks["spectrum_spread"][best_walk] / np.sqrt(len(shares), dtype=np.float32)
    changes = np.vstack([probe["spectrum_spread"], *spreads]) / spreads.shape[1] ** 0.5
    means = shares @ walks["spectrum"]
    spectrum = _among(probe["spectrum"], means, changes, np.eye(len(means)), _SPECTRUM)[subjects]

    # Pace alters these two least, so each gets a say of its own. Odd harmonics repeat with the
    # stride but not with the step: they hold how one leg's step differs from the other's.
    odd = HARMONICS[:, None] % 2
    asymmetry = _correlations(odd * stride[:, ACC], odd * strides[..., ACC])
    both_turn = strides[..., GYR].any(axis=(1, 2)) & stride[:, GYR].any()
    roll, sideways = (_correlations(stride[:, [c]], strides[..., [c]]) for c in (ROLL, SIDEWAYS))
    correlations = np.column_stack(
        [shape, spectrum, asymmetry, np.where(both_turn, roll, sideways)]
    )
    best = np.maximum.reduceat(correlations, firsts)
    aged = -np.log(1.01 - correlations) * (1 - AGE_DISCOUNT * (1 - freshness[:, None]))
    likeness = np.maximum.reduceat(aged, firsts)
    conditions = np.column_stack([shares @ _conditions(probe, walks), shares @ ~both_turn])
    if learned is not None:
        # A mean, since the best of many walks flatters a stranger.
        says = freshness * np.exp(BEST_WALK_FAVOUR * learned)
        mean = np.add.reduceat(says * learned, firsts) / np.add.reduceat(says, firsts)
        best = np.column_stack([best, mean])
        likeness = np.column_stack([likeness, -np.log(1.01 - mean)])
    # The spectrum outlasts a change of pace better than the shape, so it then counts for more.
    across_paces = likeness[:, RESPECTS.index("spectrum")] * conditions[:, 0]
    fewness = -np.log(np.bincount(subjects))  # the best of many walks is higher by chance alone
    return Evidence(best, np.column_stack([likeness, across_paces, fewness]), conditions, best_walk)


def _conditions(probe: Template, walks: Template) -> Floats:
    gaps = [np.abs(np.log(walks[name] / probe[name])) for name in ("stride_s", "vigour_m_s2")]
    brevity = np.log(1 / walks["steady_s"] + 1 / probe["steady_s"])
    # The slowest patients resemble each other for that alone.
    slowness = np.minimum(walks["slowness"], probe["slowness"])
    return np.column_stack([np.minimum(np.hstack(gaps), LARGEST_GAPS), brevity, slowness])


def _shapes(strides: Harmonics) -> Floats:
    """Unit vectors in which the higher harmonics, which repeat less well, count less."""
    return as_numbers(unit(alignment.shape(strides))).reshape(len(strides), -1)


def _correlations(stride: Harmonics, strides: Harmonics) -> Floats:
    sloped = unit(np.concatenate([stride[None], strides]) * HARMONICS[:, None] ** -0.3)
    numbers = as_numbers(sloped).reshape(len(sloped), -1)
    return numbers[1:] @ numbers[0]


def _shape_changes(acc: Harmonics) -> Floats:
    """Rows: ways in which this very stride might differ another time, at their usual size."""
    slope = alignment.to_wave(acc * 1j * HARMONICS[:, None])
    changes = np.concatenate(
        [
            WARP_RAD * alignment.from_wave(_SMOOTH[:, :, None] * slope),
            TILT_RAD * acc @ _TURNS,
            GAIN * acc * np.eye(3)[:, None, :],
            GAIN * (acc * np.log(HARMONICS / 4)[:, None])[None],  # harder or softer footfalls
        ]
    )
    step = 0.1
    return (_shapes(acc + step * changes) - _shapes(acc[None])) / step


def _among(probe: Floats, walks: Floats, changes: Floats, shares: Floats, trust: _Trust) -> Floats:
    """Each walk's cosine with the probe, seen from the average person, after whitening.

    Whitening discounts the `changes`, the ways in which one subject's walks differ, and the broad
    ways in which people differ, of which pace is the chief.
    """
    count = len(shares)
    means = shares @ walks
    weights = shares.sum(axis=0)
    repeats = count - (weights**2).sum()
    within = (walks - means[shares.argmax(axis=0)]) * np.sqrt(weights / (repeats + 2))[:, None]
    between = (means - means.mean(axis=0)) / np.sqrt(count + 4)
    spread = np.vstack([changes, within, trust.between_people * between])
    covariance = spread.T @ spread + NOISE_VARIANCE * np.eye(len(probe))
    average = (means.sum(axis=0) + 2 * trust.typical_share * probe) / (count + 2)
    centred = np.vstack([probe, walks]) - average
    whitened = np.linalg.solve(covariance, centred.T).T
    lengths = np.sqrt((centred * whitened).sum(axis=1) + 1e-12)
    return centred[1:] @ whitened[0] / (lengths[1:] * lengths[0])
