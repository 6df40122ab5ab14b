"""Attitude as unit quaternions (w first) that turn device axes into a frame with z up.

After Sun, Wang and Banda (2014), sections 2.2 and 2.3. Departures from the paper:

- Its equations 1 to 4 are misprinted. A turn by ω about C is (cos ω/2, C sin ω/2).
- Its axis C is undefined for a device that lies flat. Face up needs no turn, and face down is a
  half turn about x.
- At rest the upward axis reads +g (Android's sign), where the paper has Apple's −g.
- Each quaternion is scaled back to unit length, which Runge-Kutta alone does not keep.
"""

import numpy as np

from processing.arrays import Floats
from processing.problems import UnsupportedError
from processing.recording import GRAVITY_M_S2

_IDENTITY = np.array([1.0, 0.0, 0.0, 0.0])


def multiply(first: Floats, second: Floats) -> Floats:
    """Hamilton's product along the last axis: the turn `second`, then the turn `first`."""
    return _product(first.T, second.T).T


def conjugate(quaternions: Floats) -> Floats:
    return quaternions * np.array([1.0, -1.0, -1.0, -1.0])


def from_rotation_vector(vectors_rad: Floats) -> Floats:
    """Turns about each vector by its length."""
    angle = np.linalg.norm(vectors_rad, axis=-1, keepdims=True)
    axis_part = vectors_rad * np.sinc(angle / (2 * np.pi)) / 2
    return np.concatenate([np.cos(angle / 2), axis_part], axis=-1)


def rotate(quaternions: Floats, vectors: Floats) -> Floats:
    """Equation 11, without building the matrices. Either argument may be one or many."""
    axis_part = quaternions[..., 1:]
    twice_cross = 2 * np.cross(axis_part, vectors)
    return vectors + quaternions[..., :1] * twice_cross + np.cross(axis_part, twice_cross)


def initial_quaternion(gravity: Floats) -> Floats:
    """The shortest turn that takes `gravity`, an accelerometer's reading at rest, onto +z."""
    x, y, z = gravity
    level = np.hypot(x, y)
    if level == 0 and z == 0:
        raise UnsupportedError("The recording holds no gravity, so it cannot show which way is up.")
    axis = np.array([y, -x, 0.0]) / level if level > 0 else np.array([1.0, 0.0, 0.0])
    return from_rotation_vector(axis * np.arctan2(level, z))


def integrate(initial: Floats, gyr_rad_s: Floats, rate_hz: float) -> Floats:
    """The attitude at every sample by fourth-order Runge-Kutta (equations 5 to 10).

    The update is linear in the quaternion, so it is a product with the update of the identity.
    Those are made for all samples at once and chained in log2(n) passes.
    """
    count = len(gyr_rad_s)
    if count == 0:
        return np.empty((0, 4))
    half_turns = np.zeros((4, count))
    half_turns[1:] = gyr_rad_s.T / (2 * rate_hz)
    start, end = half_turns[:, :-1], half_turns[:, 1:]
    middle, one = (start + end) / 2, _IDENTITY[:, None]
    k2 = _product(one + start / 2, middle)
    k3 = _product(one + k2 / 2, middle)
    k4 = _product(one + k3, end)
    chain = np.column_stack([initial, one + (start + 2 * k2 + 2 * k3 + k4) / 6])
    chain /= np.linalg.norm(chain, axis=0)
    reach = 1
    while reach < count:
        chain[:, reach:] = _product(chain[:, :-reach], chain[:, reach:])
        reach *= 2
    return chain.T


def linear_acceleration(attitude: Floats, acc_m_s2: Floats) -> Floats:
    """Equation 12: acceleration in the upright frame, less gravity."""
    return rotate(attitude, acc_m_s2) - np.array([0.0, 0.0, GRAVITY_M_S2])


def _product(first: Floats, second: Floats) -> Floats:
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
