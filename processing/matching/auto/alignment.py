"""Bring strides into line: the same instant of the cycle, the same heading, the same leg.

A stride is an array (harmonic, channel) of complex amplitudes. Its channels are acceleration up,
forward and sideways, then the rates of turning about those axes (zero without a gyroscope).
"""

from functools import cache
from typing import NamedTuple, TypeAlias

import numpy as np
from numpy.typing import NDArray

from processing.arrays import Floats

Harmonics: TypeAlias = NDArray[np.complexfloating]

HARMONICS = np.arange(1, 17)
UP, FORWARD, SIDEWAYS, YAW, ROLL, PITCH = range(6)
ACC, GYR = slice(0, 3), slice(3, 6)
GYROSCOPE_WEIGHT = 0.6
PHASE_RAD = np.linspace(0, 2 * np.pi, 64, endpoint=False)
_MIRRORED = np.isin(np.arange(6), (SIDEWAYS, YAW, ROLL))
_WAVES = np.exp(1j * np.outer(PHASE_RAD, HARMONICS)).astype(np.complex64)


class Fit(NamedTuple):
    """For each of several strides, the move that lays it best on a probe."""

    likeness: Floats  # the correlation after the move
    delay_rad: Floats
    heading_rad: Floats
    handedness: Floats  # -1 for a mirror image, as from the other pocket


def unit(strides: Harmonics) -> Harmonics:
    """Each stride at length one. One of zeros stays so."""
    power = (strides.real**2 + strides.imag**2).sum(axis=(-2, -1), keepdims=True)
    return strides * (1 / np.sqrt(power + 1e-12))


def as_numbers(strides: Harmonics) -> Floats:
    """Real and imaginary parts side by side along the last axis."""
    return np.ascontiguousarray(strides, np.complex64).view(np.float32)


def as_harmonics(numbers: Floats) -> Harmonics:
    return np.ascontiguousarray(numbers, np.float32).view(np.complex64)


def to_wave(strides: Harmonics) -> Floats:
    """(..., instant, channel), without the mean."""
    return 2 * (_WAVES @ strides).real


def from_wave(waves: Floats) -> Harmonics:
    return _WAVES.conj().T @ waves.astype(np.float32) / len(PHASE_RAD)


def outline(strides: Harmonics) -> Harmonics:
    """Strides as `fit` wants them: free of scale, with no one harmonic in command."""
    sensors = []
    for sensor, weight in ((strides[..., ACC], 1), (strides[..., GYR], GYROSCOPE_WEIGHT)):
        sensor = sensor * HARMONICS[:, None] ** -0.3
        sizes = np.linalg.norm(sensor, axis=-1, keepdims=True)
        sensors.append(weight * unit(sensor * (sizes + 1e-9) ** -0.2))
    return np.concatenate(sensors, axis=-1).astype(np.complex64)


def shape(strides: Harmonics) -> Harmonics:
    """One sensor's strides free of scale, with the large and the high harmonics toned down."""
    sloped = unit(strides * HARMONICS[: strides.shape[-2], None] ** -0.7)
    return sloped * (np.abs(sloped) + 1e-9) ** -0.3


def lopsidedness(strides: Harmonics) -> Floats:
    """The share of the vertical motion that comes once a stride, and not with each step."""
    power = np.abs(strides[..., UP]) ** 2
    return power[..., ::2].sum(axis=-1) / (power.sum(axis=-1) + 1e-12)


@cache
def delays(count: int) -> Harmonics:
    """(harmonic, delay): the factors that move a stride by each of `count` parts of a cycle."""
    return np.exp(2j * np.pi * np.outer(HARMONICS, np.arange(count)) / count).astype(np.complex64)


def in_body_axes(each: Harmonics, up: Floats) -> Harmonics:
    """From device axes. Forward is the level direction that moves most; `fit` finds its sign."""
    up = up / (np.linalg.norm(up) + 1e-12)
    level_axes = np.linalg.svd(up[None])[2][1:].T
    level = each.mean(axis=0)[:, ACC] @ level_axes
    forward = level_axes @ np.linalg.eigh((level.conj().T @ level).real)[1][:, -1]
    return each @ np.kron(np.eye(2), np.column_stack([up, forward, np.cross(up, forward)]))


def fit(probe: Harmonics, others: Harmonics, steps: int = 128, mirrors: bool = True) -> Fit:
    """Try `steps` delays and both hands; the best heading for each has a closed form."""
    upright, along, across = _correlations(probe, others, steps)[:, : 1 + mirrors]
    likeness = upright + np.sqrt(along**2 + across**2)
    hand, delay = np.divmod(likeness.reshape(-1, len(others)).argmax(axis=0), steps)
    best = hand, delay, np.arange(len(others))
    return Fit(
        likeness=likeness[best] / _full_likeness(probe, others),
        delay_rad=2 * np.pi * delay / steps,
        heading_rad=np.arctan2(across[best], along[best]),
        handedness=1.0 - 2 * hand,
    )


def best_likeness(probe: Harmonics, others: Harmonics, steps: int) -> Floats:
    """The likeness of `fit` without the move, which is quicker among thousands."""
    upright, along, across = _correlations(probe, others, steps)
    along *= along
    along += np.square(across, out=across)
    upright += np.sqrt(along, out=along)
    return upright.max(axis=(0, 1)) / _full_likeness(probe, others)


def _correlations(probe: Harmonics, others: Harmonics, steps: int) -> Floats:
    """(part, hand, delay, stride), for the probe's upright, level and quarter-turned parts."""
    hands = np.stack([probe, probe * _mirror(-1.0)])
    parts = np.zeros((3, *hands.shape), np.complex64)
    parts[0][..., [UP, YAW]] = hands[..., [UP, YAW]]
    parts[1] = hands - parts[0]
    parts[2][..., [SIDEWAYS, PITCH]] = hands[..., [FORWARD, ROLL]]
    parts[2][..., [FORWARD, ROLL]] = -hands[..., [SIDEWAYS, PITCH]]
    # Summing the channels into a cross-spectrum first leaves a sixth of the work for each delay.
    mixers = as_numbers(np.stack([parts, 1j * parts])).reshape(12, len(HARMONICS), -1)
    spectra = mixers.transpose(1, 0, 2) @ as_numbers(others).transpose(1, 2, 0)
    by_part = spectra.reshape(2 * len(HARMONICS), 6, -1).transpose(1, 0, 2)
    return (as_numbers(delays(steps).T) @ by_part).reshape(3, 2, steps, -1)


def _full_likeness(probe: Harmonics, others: Harmonics) -> Floats:
    """What an exact copy scores. A gyroscope counts only where both have one."""
    turns = np.asarray(others[:, 0, GYR].any(axis=1))
    turns[~turns] = others[~turns][:, :, GYR].any(axis=(1, 2))  # few need the whole look
    return np.where(turns & probe[:, GYR].any(), 1 + GYROSCOPE_WEIGHT**2, 1)


def _mirror(handedness: Floats | float) -> Floats:
    """A mirror reverses sideways motion, and turning about the other two axes."""
    return np.where(_MIRRORED, handedness, 1).astype(np.float32)


def move(strides: Harmonics, fitted: Fit) -> Harmonics:
    cos, sin = (part(fitted.heading_rad)[:, None, None] for part in (np.cos, np.sin))
    first, second = strides[..., [FORWARD, ROLL]], strides[..., [SIDEWAYS, PITCH]]
    turned = strides.copy()
    turned[..., [FORWARD, ROLL]] = cos * first + sin * second
    turned[..., [SIDEWAYS, PITCH]] = cos * second - sin * first
    turned *= _mirror(fitted.handedness[:, None, None])
    turned *= np.exp(-1j * np.outer(fitted.delay_rad, HARMONICS))[:, :, None]
    return turned
