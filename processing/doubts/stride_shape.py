"""The shape of the two strides around each contact, from their first harmonics.

The contacts give only the pace. Every trait is a size, or the timing of one wave against another,
so none depends on where in the step a contact was marked, or on how the device was turned.
"""

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from processing.arrays import Floats, median
from processing.doubts.traits import Traits, Waves
from processing.walk import Bout

_POINTS = 12  # to a step
_STEPS = 4  # to a window
_HARMONICS = np.arange(7)  # of the stride: the second is the step
_STRIDES = (np.arange(_STEPS * _POINTS) + 0.5) / (2 * _POINTS)
_TAPER = np.sin(np.pi * _STRIDES / 2) ** 2
_TO_HARMONICS = (
    np.exp(-2j * np.pi * np.outer(_STRIDES, _HARMONICS)) * _TAPER[:, None] / _TAPER.sum() * 2
)
_EVENING = np.array([1, 2, 2, 2, 1]) / 8  # takes out a limp, and errors of timing
_FULL_RISE_M = 0.07  # as on stairs. More is no further sign of them: very long steps give it too
_TINY = 1e-9


def describe_strides(bout: Bout) -> Traits:
    """A value of each trait for each contact. Those of tilting need a gyroscope."""
    step_s, waves = _harmonics(bout)
    lift, push, tilt = waves[0], waves[1:4], waves[4:]
    lift_size, push_size = _size(lift.T[1:]), _size(_size(push).T[1:])
    whole = np.hypot(lift_size, push_size)
    beat = _phase(lift[:, 2]).conj()  # times a wave from the peak of the step's load
    stride_push, step_push = push[..., 1], push[..., 2] * beat
    height_m = 2 * lift[:, 1:] * (step_s[:, None] / (np.pi * _HARMONICS[1:])) ** 2
    # By speed, so that neither impacts nor drift win. It is the step even if contacts were missed.
    strongest = 1 + (np.abs(lift[:, 1:]) / _HARMONICS[1:]).argmax(axis=1)
    traits = {
        "bounce_hz": strongest / (2 * step_s),
        "bounce_m_s2": np.abs(lift[np.arange(len(lift)), strongest]),
        "rise_m": np.abs(height_m[:, 1]).clip(max=_FULL_RISE_M),
        "push": np.log(push_size / lift_size),
        "stride_push": _size(stride_push) / whole,
        "heel_strike": _size(push[..., 6]) / whole,
        # On the level the body vaults over the leg: it slows as it rises.
        "vaulting": _size(step_push.imag) / lift_size,
        "push_timing": _dot(step_push, step_push).imag / _size(step_push) ** 2,
        "sway_timing": (_dot(stride_push, stride_push) * beat).imag / push_size**2,
        "load_peak": (lift[:, 4] * beat**2).real / lift_size,
        "one_sided_push": (_dot(push[..., 2], stride_push.conj()) * lift[:, 1].conj()).real
        / (push_size**2 * lift_size),
    }
    if bout.motion.gyr_rad_s is None:
        return traits
    swing_rad, clock = _size(tilt[..., 1]), _swing_clock(tilt)
    load_in_swing = _phase(lift[:, 2] * clock**2)
    return traits | {
        "swing_rad": swing_rad,
        "wobble": _size(tilt[..., 3]) / np.hypot(swing_rad, _size(tilt[..., 3])),
        "load_at_full_swing": load_in_swing.real,
        "load_after_full_swing": load_in_swing.imag,
        "stride_rise_in_swing_m": (height_m[:, 0] * clock).real,
        "step_rise_in_swing_m": (height_m[:, 1] * clock**2).real,
        "push_with_tilt": _dot(tilt[..., 2], push[..., 2].conj()).real
        / (_size(tilt[..., 2]) * push_size),
    }


def _swing_clock(tilt: Waves) -> Waves:
    """Times a wave from one end of the swing, always the same: a leg swings faster forwards."""
    clock = np.sqrt(_phase(_dot(tilt[..., 1], tilt[..., 1]))).conj()
    axis = (tilt[..., 1] * clock).real
    return clock * np.copysign(1, (_dot(tilt[..., 2], axis) * clock**2).imag)


def _harmonics(bout: Bout) -> tuple[Floats, Waves]:
    """The step time at each contact, and complex amplitudes by (channel, contact, harmonic).

    The channels are the vertical acceleration, then the level one and the up vector in the device's
    axes, which turn with the walker.
    """
    motion, contacts_s = bout.motion, bout.step_times_s
    beyond_s = median(np.diff(contacts_s)) * np.arange(1, _STEPS + 1)
    padded_s = np.concatenate(
        [contacts_s[0] - beyond_s[::-1], contacts_s, contacts_s[-1] + beyond_s]
    )
    even_s = np.convolve(padded_s, _EVENING, mode="valid")
    steps = np.arange((len(even_s) - 1) * _POINTS + 1) / _POINTS
    edges = (np.interp(steps, np.arange(len(even_s)), even_s) - motion.start_s) * motion.rate_hz

    channels = np.empty((7, len(motion.up)))
    channels[0], channels[1:4], channels[4:] = (
        motion.linear_m_s2[:, 2],
        motion.acc_m_s2.T,
        motion.up.T,
    )
    channels[1:4] -= channels[4:] * _dot(channels[1:4], channels[4:]).real
    channels -= channels.mean(axis=1, keepdims=True)
    # Means between the edges, so that impacts do not fold into the harmonics.
    sums = np.cumsum(channels, axis=1, out=channels)
    inside = edges.clip(0, sums.shape[1] - 1)
    before = np.minimum(inside.astype(int), sums.shape[1] - 2)
    low, high = sums.take(before, axis=1), sums.take(before + 1, axis=1)
    points = np.diff(low + (high - low) * (inside - before)) / np.diff(edges)
    windows = sliding_window_view(points, _STEPS * _POINTS, axis=1)[:, ::_POINTS].copy()
    # A real product, read as complex, takes a fraction of the time.
    waves = (windows @ _TO_HARMONICS.view(float)).view(complex)
    return (even_s[_STEPS:] - even_s[:-_STEPS]) / _STEPS, waves


def _dot(a: Waves, b: Waves) -> Waves:
    return (a * b).sum(axis=0)


def _size(vectors: Waves) -> Floats:
    return np.sqrt(_dot(vectors, vectors.conj()).real) + _TINY


def _phase(waves: Waves) -> Waves:
    return waves / (np.abs(waves) + _TINY)
