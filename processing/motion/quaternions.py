"""Rotations as unit quaternions, w first."""

import numpy as np

from processing.arrays import Floats, cross


def multiply(first: Floats, second: Floats) -> Floats:
    """Hamilton's product along the last axis: the turn `second`, then the turn `first`."""
    return hamilton_product(first.T, second.T).T


def conjugate(quaternions: Floats) -> Floats:
    return quaternions * np.array([1.0, -1.0, -1.0, -1.0])


def from_rotation_vector(vectors_rad: Floats) -> Floats:
    """Turns about each vector by its length."""
    angle = np.linalg.norm(vectors_rad, axis=-1, keepdims=True)
    axis_part = vectors_rad * np.sinc(angle / (2 * np.pi)) / 2
    return np.concatenate([np.cos(angle / 2), axis_part], axis=-1)


def rotate(quaternions: Floats, vectors: Floats) -> Floats:
    """The vectors, turned. Either argument may be one or many."""
    axis_part = quaternions[..., 1:]
    twice_cross = 2 * cross(axis_part, vectors)
    return vectors + quaternions[..., :1] * twice_cross + cross(axis_part, twice_cross)


def hamilton_product(first: Floats, second: Floats) -> Floats:
    """Hamilton's product along the first axis, where each component is contiguous."""
    (a, b, c, d), (w, x, y, z) = first, second
    return np.array(
        [
            a * w - b * x - c * y - d * z,
            a * x + b * w + c * z - d * y,
            a * y - b * z + c * w + d * x,
            a * z + b * y - c * x + d * w,
        ]
    )
