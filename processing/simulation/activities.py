"""Movements that are not walking: the four that Nasr and Nadeem tried, stillness and cycling."""

from collections.abc import Callable, Mapping

import numpy as np

from processing.arrays import Floats
from processing.recording import GRAVITY_M_S2
from processing.simulation.body import Body, Leg, ease, smooth
from processing.simulation.people import Person

_SEATED_RAD = np.radians(85)


def _still(person: Person, time_s: Floats) -> Body:
    return _body(time_s)


def _rocking(person: Person, time_s: Floats) -> Body:
    lean_rad = np.radians(12) * np.sin(_cycle_rad(person, time_s, 1.8))
    return _body(
        time_s,
        forward_m=0.6 * np.sin(lean_rad),
        up_m=0.3 * (1 - np.cos(lean_rad)),
        pitch_rad=lean_rad,
        thighs_rad=(_SEATED_RAD - lean_rad, _SEATED_RAD - lean_rad),
    )


def _twirling(person: Person, time_s: Floats) -> Body:
    """To and fro on an office chair. The feet stay put, so the legs rock against each other."""
    swing = np.sin(_cycle_rad(person, time_s, 4.5))
    rock_rad = np.radians(8) * swing
    return _body(
        time_s,
        heading_rad=np.radians(70) * swing,
        thighs_rad=(_SEATED_RAD + rock_rad, _SEATED_RAD - rock_rad),
    )


def _sit_to_stand(person: Person, time_s: Floats) -> Body:
    seated = ease(0.5 - 0.7 * np.cos(_cycle_rad(person, time_s, 4.5)))
    thigh_rad, thigh_m = _SEATED_RAD * seated, person.leg_length_m / 2
    return _body(
        time_s,
        forward_m=-thigh_m * np.sin(thigh_rad),
        up_m=thigh_m * np.cos(thigh_rad),
        pitch_rad=np.radians(30) * np.sin(np.pi * seated) ** 2,
        thighs_rad=(thigh_rad, thigh_rad),
    )


def _jumping(person: Person, time_s: Floats) -> Body:
    """Free flight, then a crouch that takes up the landing's speed and gives it back."""
    flight_s, period_s = 0.3, 0.75 * 110 / person.cadence_spm
    ground_s, launch_m_s = period_s - flight_s, GRAVITY_M_S2 * flight_s / 2
    since_s = time_s % period_s
    flying_m = launch_m_s * since_s - GRAVITY_M_S2 * since_s**2 / 2
    crouch_m = launch_m_s * ground_s / np.pi * np.sin(np.pi * (since_s - flight_s) / ground_s)
    up_m = smooth(np.where(since_s < flight_s, flying_m, -crouch_m), 0.05)
    thigh_rad = smooth(np.arccos(1 + np.minimum(up_m, 0) / person.leg_length_m), 0.2)
    return _body(time_s, up_m=up_m, pitch_rad=thigh_rad / 3, thighs_rad=(thigh_rad, thigh_rad))


def _cycling(person: Person, time_s: Floats) -> Body:
    crank_rad = _cycle_rad(person, time_s, 0.95)
    pedal_rad = np.radians(21) * np.sin(crank_rad)
    return _body(
        time_s,
        forward_m=4.0 * time_s,
        up_m=0.002 * np.sin(2 * crank_rad),
        pitch_rad=np.radians(25),
        heading_rad=np.radians(1.5) * np.sin(crank_rad),
        thighs_rad=(np.radians(52) + pedal_rad, np.radians(52) - pedal_rad),
    )


def _cycle_rad(person: Person, time_s: Floats, period_s: float) -> Floats:
    """The phase of a repeated movement: brisker in a brisk walker, and never quite even."""
    uneven_s = time_s + 0.08 * np.sin(0.7 * time_s + person.seed)
    return 2 * np.pi * uneven_s / period_s * person.cadence_spm / 110


def _body(
    time_s: Floats,
    *,
    forward_m: Floats | float = 0.0,
    up_m: Floats | float = 0.0,
    pitch_rad: Floats | float = 0.0,
    heading_rad: Floats | float = 0.0,
    thighs_rad: tuple[Floats | float, Floats | float] = (0.0, 0.0),
) -> Body:
    zero, rigid = np.zeros_like(time_s), np.zeros((len(time_s), 3))
    left, right = (Leg(zero + angle, zero, rigid, rigid) for angle in thighs_rad)
    return Body(
        time_s=time_s,
        pelvis_m=np.column_stack([zero + forward_m, zero, zero + up_m]),
        heading_rad=zero + heading_rad,
        tilt_rad=np.column_stack([zero, zero + pitch_rad, zero]),
        left=left,
        right=right,
    )


ACTIVITIES: Mapping[str, Callable[[Person, Floats], Body]] = {
    "still": _still,
    "rocking": _rocking,
    "twirling": _twirling,
    "sit_to_stand": _sit_to_stand,
    "jumping": _jumping,
    "cycling": _cycling,
}
