"""Several sensors: in one table or several, on one clock or each on its own."""

import numpy as np
import pytest

from tests.processing.readers.files import (
    ACC,
    EPOCH_S,
    GYR,
    PLAIN,
    PLAIN_HEADER,
    TIME,
    asked,
    assert_walk,
    codes,
    read,
    refusal,
    table,
    zipped,
)

ACC_HEADER, GYR_HEADER = "time_s,acc_x,acc_y,acc_z", "time_s,gyr_x,gyr_y,gyr_z"


def header(*stems):
    return ",".join(["time_s", *(f"{stem}_{axis}" for stem in stems for axis in "xyz")])


def assert_legs(recording):
    np.testing.assert_allclose(recording.sensors["left"].gyr_rad_s, GYR, atol=1e-5)
    np.testing.assert_allclose(recording.sensors["right"].gyr_rad_s, -GYR, atol=1e-5)


def test_legs_and_back_in_one_file():
    recording = read(table(header("right_gyr", "back_acc", "left_gyr"), TIME, -GYR, ACC, GYR))
    assert_legs(recording)
    assert_walk(recording, gyr=None)
    assert recording.sensors["left"].acc_m_s2 is None


def test_two_gyroscopes_are_enough():
    recording = read(table(header("left_gyr", "right_gyr"), TIME, GYR, -GYR))
    assert_legs(recording)
    assert not recording.has_gravity
    assert not recording.warnings


def test_one_file_for_each_sensor_is_lined_up_on_its_clock():
    recording = read(
        {
            "p1_Left.csv": table(GYR_HEADER, EPOCH_S + TIME + 0.25, GYR),
            "p1_R.csv": table(GYR_HEADER, EPOCH_S + TIME, -GYR),
            "p1_lower_back.csv": table(ACC_HEADER, EPOCH_S + TIME + 0.5, ACC),
        }
    )
    assert_legs(recording)
    starts = {role: sensor.time_s[0] for role, sensor in recording.sensors.items()}
    assert starts == pytest.approx({"left": 0.25, "right": 0, "back": 0.5})


def test_two_phyphox_phones_are_lined_up_by_their_metadata():
    def export(gyr, began_s):
        events = f"event,experiment time,system time\nSTART,0,{began_s}\nPAUSE,4,{began_s + 4}\n"
        return zipped({"Gyroscope.csv": table(GYR_HEADER, TIME, gyr), "meta/time.csv": events})

    recording = read({"left.zip": export(GYR, EPOCH_S), "right.zip": export(-GYR, EPOCH_S + 1.5)})
    assert_legs(recording)
    assert recording.sensors["right"].time_s[0] == pytest.approx(1.5)


def test_clocks_that_never_meet_are_refused():
    files = {
        "left.csv": table(GYR_HEADER, TIME, GYR),
        "right.csv": table(GYR_HEADER, TIME + 900, GYR),
    }
    assert refusal(files).code == "clocks_apart"


def test_a_side_in_the_name_of_a_lone_file_means_nothing():
    assert list(read({"left_leg.csv": PLAIN}).sensors) == ["main"]


TWO_DEVICES = {
    "files": {"a1.csv": PLAIN, "b2.csv": table(PLAIN_HEADER, TIME, ACC + 1, -GYR)},
    "columns": table(header("a1_acc", "b2_acc", "b2_gyr", "a1_gyr"), TIME, ACC, ACC + 1, -GYR, GYR),
    "rows": table(
        f"device,{PLAIN_HEADER}",
        ["a1", "b2"] * 200,
        np.repeat(TIME, 2),
        np.hstack([ACC, GYR, ACC + 1, -GYR]).reshape(-1, 6),
    ),
    "a file for each signal": {
        "a1_acc.csv": table(ACC_HEADER, TIME, ACC),
        "b2_gyro.csv": table(GYR_HEADER, TIME, -GYR),
        "b2_acc.csv": table(ACC_HEADER, TIME, ACC + 1),
        "a1_gyro.csv": table(GYR_HEADER, TIME, GYR),
    },
}


@pytest.mark.parametrize("layout", TWO_DEVICES)
def test_two_unnamed_devices_are_asked_about(layout):
    files = TWO_DEVICES[layout]
    (question,) = refusal(files).questions
    first, second, both = (value for value, _ in question.choices)
    assert_walk(read(files, sensor=first))
    assert_walk(read(files, sensor="B"), ACC + 1, -GYR)
    assert asked(files, sensor="c3") == ["sensor"]
    assert asked(files, sensor=both) == ["left_sensor", "right_sensor"]
    assert asked(files, left_sensor=first, right_sensor=first) == ["left_sensor", "right_sensor"]
    assert_legs(read(files, sensor=both, left_sensor=first, right_sensor=second))


def test_a_gyroscope_on_its_own_clock_is_interpolated():
    gyr_time_s = np.arange(-3, 500) / 120
    files = {
        "acc/1.csv": table(ACC_HEADER, TIME, ACC),
        "gyro/1.csv": table(GYR_HEADER, gyr_time_s, np.outer(gyr_time_s, [1, 2, 3])),
    }
    assert_walk(read(files), gyr=np.outer(TIME, [1, 2, 3]))


def test_sensors_that_take_turns_in_the_rows():
    rows = np.full((400, 6), np.nan)
    rows[::2, :3], rows[1::2, 3:] = ACC, GYR
    recording = read(table(PLAIN_HEADER, np.repeat(TIME, 2), rows).replace("nan", ""))
    assert_walk(recording)
    assert not recording.warnings


def test_a_gyroscope_that_stops_early_is_left_out_and_the_walk_kept():
    recording = read(
        {"a.csv": table(ACC_HEADER, TIME, ACC), "g.csv": table(GYR_HEADER, TIME[:50], GYR[:50])}
    )
    assert_walk(recording, gyr=None)
    assert codes(recording) == ["stream_left_out"]


def test_a_damaged_or_empty_file_beside_the_signal_costs_only_a_warning():
    files = {"a.csv": table(ACC_HEADER, TIME, ACC), "g.csv": table(GYR_HEADER, TIME[:1], GYR[:1])}
    recording = read(files | {"settings.json": '{"a": [{"b'})
    assert_walk(recording, gyr=None)
    assert codes(recording) == ["file_left_out", "stream_left_out"]


def test_each_axis_in_a_row_of_its_own():
    rows = np.full((200, 3, 3), np.nan)
    rows[:, range(3), range(3)] = ACC
    text = table(ACC_HEADER, np.repeat(TIME, 3), rows.reshape(-1, 3)).replace("nan", "")
    assert_walk(read(text), gyr=None)
