"""A walk's template: its mean stride in the body's own axes, and how its strides vary."""

import numpy as np

from processing.arrays import Floats
from processing.matching.auto import alignment
from processing.matching.auto.alignment import ACC, GYR, UP, Harmonics, as_numbers, unit
from processing.matching.auto.strides import Strides, find_strides
from processing.matching.protocol import Template
from processing.problems import UnsupportedError
from processing.recording import GRAVITY_M_S2
from processing.walk import Walk

EXAMPLES = 12  # single strides whose spectra are kept beside the mean
SAME_WEARING_DEG = 25.0
SAME_PACE = 0.2  # the log ratio of stride times
LEAST_MOTION_M_S2 = 0.02
SLOW_M_S = 0.4  # under which a patient is said to walk only at home


def describe(walk: Walk) -> Template:
    if not walk.bouts:
        raise UnsupportedError("No walking was found. Record at least 6 seconds of level walking.")
    if (found := find_strides(walk)) is None:
        raise UnsupportedError(
            "The walk does not hold two like strides in a row. "
            "Record at least 6 seconds of steady walking."
        )
    strides = _main_kind(found)
    each = alignment.in_body_axes(_in_phase(strides), strides.up.mean(axis=0))
    mean = each.mean(axis=0)
    if (vigour_m_s2 := np.linalg.norm(mean[:, ACC])) < LEAST_MOTION_M_S2:
        raise UnsupportedError("The recording holds no acceleration. Record the accelerometer too.")
    spectra = _spectra(each[..., ACC])
    examples = np.linspace(0, len(each) - 1, EXAMPLES).round().astype(int)
    stride_s = np.median(strides.duration_s)
    template = {
        "stride": as_numbers(mean),
        "outline": as_numbers(alignment.outline(mean)),
        "spectrum": spectra.mean(axis=0),
        "spectrum_spread": spectra[examples] - spectra[examples].mean(axis=0),
        "stride_s": stride_s,
        "vigour_m_s2": vigour_m_s2,
        # The last of a run of overlapping pairs of strides reaches this far past its share.
        "steady_s": strides.covered_s.sum() + 5 / 3 * stride_s,
        "regularity": np.median(strides.regularity),
        "slowness": _slowness(walk),
        "sample_rate_hz": walk.sample_rate_hz or walk.bouts[0].motion.rate_hz,
        "has_gravity": walk.has_gravity,
    }
    return {name: np.array(values, np.float32, ndmin=1) for name, values in template.items()}


def _slowness(walk: Walk) -> float:
    """From 0 at SLOW_M_S to 1 at half of it. Only the step model gives a speed this early."""
    speeds_m_s = [
        bout.learned.step_m[1:] / np.diff(bout.step_times_s) for bout in walk.bouts if bout.learned
    ]
    if not speeds_m_s:
        return 0.0
    return float(np.clip(2 - 2 * np.median(np.concatenate(speeds_m_s)) / SLOW_M_S, 0, 1))


def _main_kind(strides: Strides) -> Strides:
    """The largest group at one pace and tilt: the phone may have been moved on the way."""
    alike = strides.up @ strides.up.T >= np.cos(np.radians(SAME_WEARING_DEG))
    alike &= np.abs(np.log(strides.duration_s[:, None] / strides.duration_s)) < SAME_PACE
    np.fill_diagonal(alike, True)
    return strides.only(alike[(alike @ strides.regularity).argmax()])


def _in_phase(strides: Strides) -> Harmonics:
    """All strides moved to start at one instant of the cycle, with six channels each."""
    each = np.pad(strides.harmonics, ((0, 0), (0, 0), (0, 6 - strides.harmonics.shape[2])))
    shapes = np.concatenate([unit(each[..., ACC]), unit(each[..., GYR])], axis=-1)
    delays = alignment.delays(256)
    reference = shapes[strides.regularity.argmax()]
    for _ in range(3):
        best = ((shapes * reference.conj()).sum(axis=2) @ delays).real.argmax(axis=1)
        moves = delays.T[best, :, None]
        reference = (shapes * moves).mean(axis=0)
    return each * moves


def _spectra(acc: Harmonics) -> Floats:
    """Root amplitudes of the three axes and of the whole and level lengths, free of scale."""
    waves = alignment.to_wave(acc)
    level = (waves[..., 1:] ** 2).sum(axis=-1)
    lengths = np.sqrt(np.stack([level + (waves[..., UP] + GRAVITY_M_S2) ** 2, level], axis=-1))
    amplitudes = np.abs(np.concatenate([acc, alignment.from_wave(lengths)], axis=-1))
    scale = np.linalg.norm(acc, axis=(1, 2), keepdims=True) + 1e-12
    return np.sqrt(amplitudes / scale).reshape(len(acc), -1)
