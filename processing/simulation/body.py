"""A body's movement on a fine grid of time. Its axes are forward, left and up."""

from dataclasses import dataclass

import numpy as np

from processing.arrays import Floats

GRID_HZ = 400.0


@dataclass(frozen=True)
class Leg:
    """Angles count from the vertical, and are positive with the limb in front."""

    angle_rad: Floats  # (n,) of the line from hip to ankle
    knee_rad: Floats  # (n,) flexion
    wobble_m: Floats  # (n, 3) of flesh and cloth on the thigh
    wobble_rad: Floats  # (n, 3)

    @property
    def thigh_rad(self) -> Floats:
        """Thigh and shank are equally long, so they share the knee's bend equally."""
        return self.angle_rad + self.knee_rad / 2


@dataclass(frozen=True)
class Body:
    time_s: Floats
    pelvis_m: Floats  # (n, 3) in the room
    heading_rad: Floats  # (n,) positive to the left
    tilt_rad: Floats  # (n, 3) the pelvis' rotation vector, apart from its heading
    left: Leg
    right: Leg


def grid(start_s: float, end_s: float) -> Floats:
    return np.arange(round(start_s * GRID_HZ), round(end_s * GRID_HZ) + 1) / GRID_HZ


def smooth(values: Floats, width_s: float) -> Floats:
    """A centred Hann average of one signal."""
    half = max(1, round(width_s * GRID_HZ / 2))
    kernel = np.hanning(2 * half + 1)
    return np.convolve(np.pad(values, half, mode="edge"), kernel / kernel.sum(), mode="valid")


def ease(progress: Floats) -> Floats:
    """From 0 to 1 as `progress` goes from 0 to 1, with no jump in speed or acceleration."""
    progress = np.clip(progress, 0, 1)
    return progress - np.sin(2 * np.pi * progress) / (2 * np.pi)
