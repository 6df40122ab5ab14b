"""How a sensor was carried along, in windows of a few strides and without knowing the steps.

A thigh swings forwards and back once a stride, and feels its own foot land harder than the other.
The trunk hardly tilts, moves alike for both steps, and once a stride only sways sideways. A foot
rests on the ground in every stride. No trait depends on how the device was turned.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from processing.arrays import Floats, cross, magnitudes, median
from processing.doubts.traits import Traits, Waves
from processing.motion.attitude import unit
from processing.walk import Motion, Walk

RATE_HZ = 25.0
WINDOW_S, SHORTEST_WINDOW_S, HOP_S = 6.0, 3.0, 2.0
STRIDE_S = (0.72, 3.6)
# A window is of walking if it bounces, keeps its posture, repeats itself and holds landings.
LEAST_BOUNCE_M_S2 = 0.15
MOST_DRIFT = 0.3  # the share of the power that is slower than any stride
IMPACTS_HZ = 1.5  # rising from a chair again and again has little power above this


class _Search(NamedTuple):
    windows: int  # at most, spread over the recording however long it is
    least_repeat: float
    least_impacts: float  # as a share of the power


IN_BOUTS, ELSEWHERE = _Search(8, 0.4, 0.15), _Search(40, 0.65, 0.3)

_SIZE = 256
_FREQUENCY_HZ = np.fft.rfftfreq(_SIZE, 1 / RATE_HZ)
_LAGS = np.arange(*(round(seconds * RATE_HZ) for seconds in STRIDE_S))
_AFTER_A_LAG = np.cos(2 * np.pi * np.outer(_FREQUENCY_HZ, _LAGS) / RATE_HZ)
_POSTURE = 1 / (1 + (_FREQUENCY_HZ / 0.25) ** 8)
_GAIT = (1 - _POSTURE) / (1 + (_FREQUENCY_HZ / 7) ** 8)  # what 20 samples a second still hold
_INTEGRATED = _GAIT / (2 * np.pi) ** 2 / (_FREQUENCY_HZ**2 + 0.1)
_TINY = 1e-9


def describe_carriage(walk: Walk) -> Traits:
    """The median traits over the windows of walking. Empty if there are none.

    A wrong placement can hide the steps, so without bouts any clear rhythm will do.
    """
    if not walk.has_gravity:
        return {}
    in_bouts = _typical([bout.motion for bout in walk.bouts], IN_BOUTS)
    return in_bouts or _typical(walk.stretches, ELSEWHERE)


def _typical(motions: Sequence[Motion], search: _Search) -> Traits:
    windows = _moving_windows(motions, search.windows)
    if not len(windows):
        return {}
    traits = _traits(windows)
    walking = traits.pop("repeat") > search.least_repeat
    walking &= (traits.pop("drift") < MOST_DRIFT) & (traits.pop("impacts") > search.least_impacts)
    if not walking.any():
        return {}
    medians = median(np.array(list(traits.values()))[:, walking], axis=1)
    return dict(zip(traits, medians, strict=True))


def _moving_windows(motions: Sequence[Motion], most: int) -> Floats:
    """(window, channel, sample) at RATE_HZ: three accelerations, then any rates of rotation."""
    longest = max(motions, key=lambda motion: len(motion.up), default=None)
    if longest is None or len(longest.up) < SHORTEST_WINDOW_S * longest.rate_hz:
        return np.empty(0)
    factor, hop = round(longest.rate_hz / RATE_HZ), round(HOP_S * longest.rate_hz)
    size = factor * min(round(WINDOW_S * RATE_HZ), len(longest.up) // factor)
    moving: list[tuple[Motion, int]] = []
    for motion in (each for each in motions if len(each.up) >= size):
        lengths = magnitudes(motion.acc_m_s2[::factor])
        bounces = sliding_window_view(lengths, size // factor)[:: hop // factor].std(axis=1)
        starts = (hop * np.flatnonzero(bounces > LEAST_BOUNCE_M_S2)).tolist()
        moving += [(motion, start) for start in starts if start + size <= len(motion.up)]
    if not moving:
        return np.empty(0)
    chosen = np.linspace(0, len(moving) - 1, min(most, len(moving))).round().astype(int)
    windows = np.array([_channels(*moving[index], size) for index in chosen])
    return windows.reshape(len(chosen), -1, size // factor, factor) @ np.full(factor, 1 / factor)


def _channels(motion: Motion, start: int, size: int) -> Floats:
    signals = (each for each in (motion.acc_m_s2, motion.gyr_rad_s) if each is not None)
    return np.vstack([signal[start : start + size].T for signal in signals])


def _traits(windows: Floats) -> dict[str, Floats]:
    size = windows.shape[2]
    taper = np.sin(np.pi * (np.arange(size) + 0.5) / size)
    weights = taper**2 / (taper @ taper)

    def spectrum(values: Floats) -> Waves:
        """Scaled so that its power adds up to the variance."""
        tapered = (values - (values @ weights)[..., None]) * taper
        return np.fft.rfft(tapered * np.sqrt(2 / (_SIZE * taper @ taper)), _SIZE)

    acc = windows[:, :3]
    axes = _upright_axes(acc @ weights)
    upright = spectrum(axes @ acc)
    level, vertical = upright[:, :2], np.abs(upright[:, 2]) ** 2
    across = (np.abs(level) ** 2).sum(axis=1)
    bounce = np.abs(spectrum(np.linalg.norm(acc, axis=1))) ** 2

    # The bounce repeats after a step too, so the sway has the greater say in what a stride is.
    repeats = _shares((vertical + across) * _GAIT) @ _AFTER_A_LAG
    lag = (repeats + 2 * _shares(across * _INTEGRATED) @ _AFTER_A_LAG).argmax(axis=1)
    overlap = np.correlate(np.append(taper, np.zeros(_LAGS[-1])), taper)[_LAGS] / (taper @ taper)
    # What both steps share, and what is left: the even and the odd harmonics of the stride.
    shared = (1 + np.cos(np.pi * np.outer(_LAGS[lag], _FREQUENCY_HZ) / RATE_HZ)) / 2
    one_sided = 1 - shared

    # Each step brakes and pushes along the way, which shows where forward is.
    forward = _covariance(level, shared * _GAIT)
    forward /= np.einsum("waa->w", forward)[:, None, None] + _TINY
    surge = np.einsum("wab,wab->w", forward, _covariance(level, one_sided * _INTEGRATED))
    jerk = np.linalg.norm(np.diff(acc), axis=1)
    shares = _shares(vertical + across)
    traits = {
        "repeat": (repeats / overlap.clip(0.4)).max(axis=1),
        "drift": shares @ _POSTURE,
        "impacts": shares @ (_FREQUENCY_HZ > IMPACTS_HZ),
        "rest": np.sort(jerk)[:, size // 4] / (jerk.mean(axis=1) + _TINY),
        "stride_surge": _log_size(surge),
        "lesser_sway": _log_size(np.linalg.eigvalsh(_covariance(level, _GAIT))[:, 0]),
        "one_sided_bounce": _log_size((bounce * one_sided) @ _GAIT),
        "shared_bounce": _log_size((vertical * shared) @ _GAIT),
    }
    if windows.shape[1] > 3:
        angles = _covariance(spectrum(axes[:, :2] @ windows[:, 3:]), _INTEGRATED)
        traits["swing_deg"] = np.degrees(np.sqrt(np.linalg.eigvalsh(angles)[:, 1].clip(0)))  # RMS
    return traits


def _upright_axes(gravity: Floats) -> Floats:
    """For each window, two level axes and the vertical, as rows."""
    up = unit(gravity)
    first = unit(cross(up, np.eye(3)[np.abs(up).argmin(axis=1)]))
    return np.stack([first, cross(up, first), up], axis=1)


def _shares(power: Floats) -> Floats:
    return power / (power.sum(axis=1, keepdims=True) + _TINY)


def _covariance(spectra: Waves, band: Floats) -> Floats:
    return ((spectra * band[..., None, :]) @ spectra.conj().transpose(0, 2, 1)).real


def _log_size(variance: Floats) -> Floats:
    return np.log(variance.clip(_TINY)) / 2
