"""Each app's layout, holding the same made-up walk."""

import pytest

from tests.processing.readers.files import (
    ACC,
    EPOCH_NS,
    LINEAR,
    TIME,
    assert_walk,
    clock,
    codes,
    read,
    refusal,
    table,
    zipped,
)
from tests.processing.readers.json_files import JSON_FILES
from tests.processing.readers.phone_files import PHONE_FILES, phyphox
from tests.processing.readers.sensor_files import ACTIGRAPH, AX3, AX6, SENSOR_FILES

CASES = PHONE_FILES | JSON_FILES | SENSOR_FILES


@pytest.mark.parametrize("case", CASES)
def test_app(case):
    app, files, acc, gyr = CASES[case]
    recording = read(files)
    assert_walk(recording, acc, gyr)
    assert recording.source.app == app
    assert set(codes(recording)) <= {"no_gravity", "unit_assumed"}


def test_phyphox_pauses_come_from_its_metadata():
    events = (
        '"event";"experiment time";"system time"\n"START";0,0E0;1,7E9\n"PAUSE";1,5E0;1,8E9\n'
        '"START";1,5E0;1,9E9\n"START";9,0E1;2,0E9\n'
    )
    recording = read(zipped({"Raw Data.csv": phyphox("m/s^2", ACC), "meta/time.csv": events}))
    assert recording.pauses_s == (1.5,)


@pytest.mark.parametrize(
    "top", [ACTIGRAPH.replace("00:00:00", "00:01:00"), "TimeStamp,axis1,axis2,axis3,steps,vm"]
)
def test_activity_counts_are_refused(top):
    assert refusal(table(top, clock("%FT%TZ"), ["44,9,0,0,45"] * 200)).code == "activity_counts"


def test_a_nameless_signal_without_gravity_is_read_with_a_warning():
    assert "sensor_assumed" in codes(
        read(table("time,seconds_elapsed,z,y,x", EPOCH_NS, TIME, LINEAR))
    )


def test_axivity_ax6_binary_with_a_damaged_block():
    damaged = AX6[-512:-100] + bytes([AX6[-100] ^ 1]) + AX6[-99:]
    assert_walk(read(AX6 + damaged), tolerance=2e-3)


def test_axivity_ax3_packed_binary():
    assert_walk(read(AX3), gyr=None, tolerance=0.04)
