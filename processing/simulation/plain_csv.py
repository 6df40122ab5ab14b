"""Write a recording as the plain CSV."""

import io

import numpy as np

from processing.recording import Recording


def to_csv(recording: Recording) -> bytes:
    """One table in m/s² and rad/s. The sensors must share their sample times."""
    time_s = recording.primary.time_s
    names, columns = ["time_s"], [time_s]
    for name, sensor in recording.sensors.items():
        if not np.array_equal(sensor.time_s, time_s):
            raise ValueError("Sensors with different sample times do not fit in one table.")
        prefix = "" if name == "main" else f"{name}_"
        for kind, values in (("acc", sensor.acc_m_s2), ("gyr", sensor.gyr_rad_s)):
            if values is not None:
                names += [f"{prefix}{kind}_{axis}" for axis in "xyz"]
                columns.append(values)
    file = io.BytesIO()
    table = np.column_stack(columns)
    np.savetxt(file, table, fmt="%.5f", delimiter=",", header=",".join(names), comments="")
    return file.getvalue()
