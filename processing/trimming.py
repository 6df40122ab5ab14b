"""Keep one part of a recording."""

from dataclasses import replace

import numpy as np

from processing.problems import RefusedError
from processing.recording import Recording, Sensor


def trim(recording: Recording, start_s: float, end_s: float) -> Recording:
    """The samples from `start_s` to `end_s`. Times still count from the file's first sample."""
    parts = {name: _part(sensor, start_s, end_s) for name, sensor in recording.sensors.items()}
    if any(len(part.time_s) < 2 for part in parts.values()):
        raise RefusedError(
            "empty_trim",
            f"The recording has no data from {start_s:g} s to {end_s:g} s. "
            f"Choose a start and a later end between 0 and {recording.primary.time_s[-1]:.1f} s.",
        )
    pauses_s = tuple(pause_s for pause_s in recording.pauses_s if start_s < pause_s < end_s)
    return replace(recording, sensors=parts, pauses_s=pauses_s)


def _part(sensor: Sensor, start_s: float, end_s: float) -> Sensor:
    rows = np.flatnonzero((sensor.time_s >= start_s) & (sensor.time_s <= end_s))
    return Sensor(
        time_s=sensor.time_s[rows],
        acc_m_s2=None if sensor.acc_m_s2 is None else sensor.acc_m_s2[rows],
        gyr_rad_s=None if sensor.gyr_rad_s is None else sensor.gyr_rad_s[rows],
    )
