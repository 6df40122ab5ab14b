"""A browser rounds its readings, and repeats them while the phone lies still."""

import numpy as np
import pytest

from processing.readers import read_recording


@pytest.mark.parametrize("seed", range(4))
def test_a_gyroscope_at_rest_is_not_taken_for_the_names_of_sensors(seed):
    random = np.random.default_rng(seed)
    readings = np.column_stack(
        [random.normal([0, 0, 9.8], 0.04, (600, 3)), random.normal(0, 0.15, (600, 3))]
    ).round(1)
    readings[:, 3:] = np.radians(readings[:, 3:])
    readings[:70] = readings[70]
    lines = [",".join(f"{each:.4f}" for each in (at / 60, *row)) for at, row in enumerate(readings)]
    csv = "\n".join(["time_s,acc_x,acc_y,acc_z,gyr_x,gyr_y,gyr_z", *lines])
    sensor = read_recording([("rest.csv", csv.encode())]).primary
    assert sensor.gyr_rad_s is not None and len(sensor.time_s) > 500
