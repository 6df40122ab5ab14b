import numpy as np
import pytest

from processing.problems import RefusedError
from processing.readers import ReadOptions
from tests.processing.readers.files import (
    ACC,
    GYR,
    GYR_DEG,
    LINEAR,
    PLAIN_HEADER,
    TIME,
    G,
    asked,
    assert_walk,
    codes,
    read,
    refusal,
    table,
    ticks,
)


def named(acc, gyr=""):
    """A header from patterns in which # stands for the axis."""
    return ",".join(["time", *(p.replace("#", axis) for p in (acc, gyr) if p for axis in "xyz")])


@pytest.mark.parametrize(
    ("acc", "gyr"),
    [
        ("a#", "g#"),
        ("A_#", "W_#"),
        ("accel#", "gyro#"),
        ("#_acc", "#_gyro"),
        ("Ac#", "Gy#"),
        ("imu.linear_acceleration.#", "imu.angular_velocity.#"),
        ("ACCELEROMETER #", "GYROSCOPE #"),
        ("ankleAcc#", "ankleGyr#"),
        ("acc1_#", "gyr1_#"),
        ("Beschleunigung #", "Gyroskop #"),
        ("#-axis acceleration", "rotation rate #"),
    ],
)
@pytest.mark.parametrize(("per_g", "gyr_values"), [(G, GYR), (1, GYR_DEG), (1000, GYR_DEG)])
def test_units_of_an_unknown_app_are_judged_and_declared(acc, gyr, per_g, gyr_values):
    recording = read(table(named(acc, gyr), TIME, ACC / G * per_g, gyr_values))
    assert_walk(recording)
    assert "unit_assumed" in codes(recording)


@pytest.mark.parametrize(
    ("acc", "per_g", "gyr", "per_deg_s"),
    [
        ("acc_#_g", 1, "gyr_#_dps", 1),
        ("acc_# [mg]", 1000, "gyro_# [mdps]", 1000),
        ("a#_mps2", G, "g#_rad_s", np.pi / 180),
        ("Acc # (m/s/s)", G, "Gyr # (degrees/sec)", 1),
        ("g# (g)", 1, "w# (°/s)", 1),
    ],
)
def test_stated_units(acc, per_g, gyr, per_deg_s):
    recording = read(table(named(acc, gyr), TIME, ACC / G * per_g, GYR_DEG * per_deg_s))
    assert_walk(recording)
    assert not recording.warnings


def test_other_triples_are_passed_over():
    header = named("mag_#", "pos_#") + ",acc_x,acc_y,acc_z,gyro_bias_x,gyro_bias_y,gyro_bias_z"
    assert_walk(read(table(header, TIME, ACC * 5, LINEAR, ACC, GYR)), gyr=None)


@pytest.mark.parametrize(("name", "values"), [("acc_# (g)", ACC), ("acc_# (m/s^2)", ACC / G)])
def test_a_unit_that_the_signal_belies_gets_a_warning(name, values):
    recording = read(table(named(name), TIME, values))
    assert_walk(recording, gyr=None)
    assert codes(recording) == ["unit_mismatch"]


def test_degrees_in_the_plain_csv_get_a_warning():
    recording = read(table(PLAIN_HEADER, TIME, ACC, GYR_DEG))
    assert_walk(recording)
    assert codes(recording) == ["unit_mismatch"]


def test_an_answer_outranks_the_signal_but_still_gets_its_warning():
    recording = read(table(named("acc_#"), TIME, ACC), acc_unit="g", sign="apple")
    assert_walk(recording, -G * ACC, None)
    assert codes(recording) == ["unit_mismatch"]


@pytest.mark.parametrize("size", [0.01, 1, 3])
def test_size_is_not_taken_for_gravity(size):
    recording = read(table(named("Linear Acceleration # (m/s^2)"), TIME, LINEAR * size))
    assert not recording.has_gravity
    assert codes(recording) == ["no_gravity"]


@pytest.mark.parametrize(("name", "values"), [("acc_# (m/s2)", LINEAR), ("linear_# (m/s2)", ACC)])
def test_gravity_that_the_signal_belies_gets_a_warning(name, values):
    recording = read(table(named(name), TIME, values))
    assert_walk(recording, values, None)
    assert "gravity_mismatch" in codes(recording)


def test_a_small_signal_with_no_unit_and_no_gravity_is_asked_about():
    text = table(named("acc#"), TIME, LINEAR / G)
    assert asked(text) == ["acc_unit"]
    assert_walk(read(text, acc_unit="g"), LINEAR, None)


@pytest.mark.parametrize(("limit", "expected"), [(2 * G, ["clipping"]), (8 * G, [])])
def test_clipping(limit, expected):
    acc = (ACC + 3 * LINEAR).clip(-limit, limit)
    assert codes(read(table(PLAIN_HEADER, TIME, acc, GYR))) == expected


COUNTS = np.rint(np.column_stack([ACC / G * 16384, GYR_DEG * 131])).astype(int)


def test_everything_that_raw_counts_leave_open_is_asked_at_once():
    text = table("ax,ay,az,gx,gy,gz", COUNTS)
    assert asked(text) == ["rate_hz", "acc_counts_per_g", "gyr_unit"]
    answers = {"rate_hz": 50, "acc_counts_per_g": 16384}
    assert_walk(read(text, **answers, gyr_unit="none"), gyr=None, tolerance=1e-3)
    assert asked(text, **answers, gyr_unit="counts") == ["gyr_counts_per_deg_s"]
    assert_walk(read(text, **answers, gyr_counts_per_deg_s=131), tolerance=1e-3)


def test_unknown_columns_are_shown_and_asked_about():
    text = table("c1,c2,c3,c4,c5,c6,c7,Latitude", GYR, ACC, ticks(1000), [52.51234] * 200)
    error = refusal(text)
    assert [each.option for each in error.questions] == [
        "acc_columns",
        "gyr_columns",
        "time_column",
    ]
    assert error.questions[2].choices == (("7", "c7"), ("none", "None does"))
    assert error.first_rows[0][:2] == ("c1", "c2")
    assert error.first_rows[2][6:] == ("20", "…")
    assert_walk(read(text, acc_columns="4,5,6", gyr_columns="C1 C2 C3", time_column="7"))
    assert asked(text, acc_columns="4,5,99") == ["acc_columns"]
    assert asked(text, acc_columns="4,5,6", time_column="c9") == ["time_column"]


def test_three_columns_beside_a_clock_need_no_header():
    assert_walk(read(table("", ACC, ticks(1000))), gyr=None)
    assert asked(table("", ACC)) == ["rate_hz"]


def test_typed_answers():
    typed = {"rate_hz": " 51,2 Hz", "acc_unit": "M/S²", "sensor": "", "unrelated": "1"}
    assert ReadOptions.from_text(typed) == ReadOptions(rate_hz=51.2, acc_unit="m/s2")


@pytest.mark.parametrize(
    ("option", "answer"),
    [
        ("rate_hz", "fast"),
        ("rate_hz", "0"),
        ("rate_hz", "inf"),
        ("rate_hz", "nan"),
        ("acc_unit", "kg"),
        ("acc_counts_per_g", "16,384"),
    ],
)
def test_a_bad_answer_is_named(option, answer):
    with pytest.raises(RefusedError, match=f"{option} must be"):
        ReadOptions.from_text({option: answer})


def test_a_vigorous_walk_in_g_is_not_taken_for_a_gentle_one_without_gravity():
    acc = ACC + 2 * LINEAR
    assert_walk(read(table("time,ax,ay,az", TIME, acc / G)), acc, None)
