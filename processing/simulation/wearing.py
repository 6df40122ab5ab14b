"""What a perfect sensor feels at a place on a moving body."""

from dataclasses import dataclass

import numpy as np

from processing.arrays import Floats
from processing.motion.quaternions import conjugate, from_rotation_vector, multiply, rotate
from processing.placement import Placement
from processing.recording import GRAVITY_M_S2
from processing.simulation.body import GRID_HZ, Body, smooth
from processing.walk import LEFT

_PORTRAIT = np.array([0.5, 0.5, 0.5, 0.5])  # the device's x points left, y up and z forward
_HIP_JOINT_M = 0.09  # from the middle of the pelvis


@dataclass(frozen=True)
class _Site:
    offset_m: tuple[float, float, float]  # forward, outward and up from its joint
    slip_deg: float  # how differently the device sits each time that it is put on
    looseness: float = 0.0  # how much of the thigh's wobble it shares


_SITES = {
    Placement.POCKET: _Site((0.07, 0.04, -0.17), 8.0, looseness=1.0),
    Placement.THIGH: _Site((0.07, 0.0, -0.26), 4.0, looseness=0.8),
    Placement.HIP: _Site((0.0, 0.07, 0.03), 3.0),
    Placement.WAIST: _Site((0.1, 0.08, 0.06), 5.0),
    Placement.LOWER_BACK: _Site((-0.1, 0.0, 0.08), 3.0),
    Placement.HAND: _Site((0.05, 0.12, -0.62), 10.0),
    Placement.OTHER: _Site((0.1, 0.06, 0.3), 10.0),  # a jacket's breast pocket
}


@dataclass(frozen=True)
class Felt:
    attitude: Floats  # (n, 4) from device axes to the room's
    linear_m_s2: Floats  # (n, 3) in the room's axes
    acc_m_s2: Floats
    gyr_rad_s: Floats


def wear(
    body: Body,
    placement: Placement,
    side: int,
    orientation_deg: tuple[float, float, float],
    random: np.random.Generator,
    time_s: Floats,
) -> Felt:
    """Put one device on, a little differently each time, and read it at `time_s`."""
    site, outward = _SITES[placement], np.array([1, 1 if side == LEFT else -1, 1])
    offset_m = np.array(site.offset_m) * outward * random.normal(1, 0.04, 3)
    joint_m, segment = _segment(body, placement, side)
    position_m = joint_m + rotate(segment, offset_m)
    if site.looseness:  # flesh and cloth move under the device, not about the joint
        leg = body.left if side == LEFT else body.right
        position_m += rotate(segment, site.looseness * leg.wobble_m)
        segment = multiply(segment, from_rotation_vector(site.looseness * leg.wobble_rad))
    slip = from_rotation_vector(np.radians(random.normal(0, site.slip_deg, 3)))
    chosen = from_rotation_vector(np.radians(orientation_deg))
    attitude = multiply(segment, multiply(multiply(_PORTRAIT, slip), chosen))

    def sampled(values: Floats) -> Floats:
        return np.column_stack([np.interp(time_s, body.time_s, axis) for axis in values.T])

    linear_m_s2 = sampled(_rate(_rate(position_m)))
    gyr_rad_s = sampled(2 * multiply(conjugate(attitude), _rate(attitude))[:, 1:])
    attitude = sampled(attitude)
    attitude /= np.linalg.norm(attitude, axis=1, keepdims=True)
    acc_m_s2 = rotate(conjugate(attitude), linear_m_s2 + np.array([0, 0, GRAVITY_M_S2]))
    return Felt(attitude, linear_m_s2, acc_m_s2, gyr_rad_s)


def _segment(body: Body, placement: Placement, side: int) -> tuple[Floats, Floats]:
    """Where the joint that carries the device is, and how the part beyond it is turned."""
    leg, other = (body.left, body.right) if side == LEFT else (body.right, body.left)
    heading = from_rotation_vector(np.outer(body.heading_rad, [0, 0, 1]))
    pelvis = multiply(heading, from_rotation_vector(body.tilt_rad))
    hip_m = body.pelvis_m + rotate(pelvis, np.array([0, -side * _HIP_JOINT_M, 0]))

    def swung(forward_rad: Floats, tilt_rad: Floats) -> Floats:
        swing = from_rotation_vector(np.outer(forward_rad, [0, -1, 0]))
        return multiply(multiply(heading, swing), from_rotation_vector(tilt_rad))

    match placement:
        case Placement.POCKET | Placement.THIGH:
            return hip_m, swung(leg.thigh_rad, np.zeros(3))
        case Placement.HIP:
            # Nasr and Nadeem's premise: a belt over the hip bone turns by half the leg's angle.
            # That half stands for all of its pitch, so the pelvis adds only roll and yaw.
            return hip_m, swung(leg.angle_rad / 2, body.tilt_rad * [0.5, 0, 0.5])
        case Placement.HAND:
            arm_rad = 0.3 * smooth(other.angle_rad - leg.angle_rad, 0.5)
            cushioned_m = np.column_stack([smooth(axis, 0.12) for axis in body.pelvis_m.T])
            return cushioned_m, swung(arm_rad, body.tilt_rad)
        case Placement.OTHER:
            return body.pelvis_m, multiply(heading, from_rotation_vector(body.tilt_rad / 2))
        case _:
            return body.pelvis_m, pelvis


def _rate(values: Floats) -> Floats:
    return np.gradient(values, 1 / GRID_HZ, axis=0)
