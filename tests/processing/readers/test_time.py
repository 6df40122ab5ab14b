from datetime import datetime

import numpy as np
import pytest

from processing.timing import stretches, summarise
from tests.processing.readers.files import (
    ACC,
    EPOCH_S,
    GYR,
    LINEAR,
    PLAIN_HEADER,
    TIME,
    asked,
    assert_walk,
    clock,
    codes,
    read,
    refusal,
    table,
    ticks,
)

ALMOST_MIDNIGHT = datetime(2024, 2, 1, 23, 59, 58)
CLOCKS = {
    "seconds": ("time", TIME + 8844.3),
    "negative seconds": ("t", TIME - 2),
    **{f"{n} a second": ("time", ticks(n)) for n in (10**3, 10**6, 10**9)},
    **{f"epoch, {n} a second": ("timestamp", ticks(n, EPOCH_S * n)) for n in (10**3, 10**6, 10**9)},
    "epoch seconds": ("timestamp", TIME + EPOCH_S),
    "ns since boot that look like epoch ms": ("timestamp", ticks(10**9, EPOCH_S * 1000)),
    "named unit": ("Time [µs]", ticks(10**6)),
    "German": ("Zeit (s)", TIME),
    "millis": ("millis", ticks(1000, 5000)),
    "spreadsheet days": ("time", [f"{45000 + s / 86400:.11f}" for s in TIME]),
    "intervals": ("time_from_previous_sample(ms)", [20] * 200),
    "seconds of the minute": ("seconds", (TIME + 58.01) % 60),
    "16-bit wrap": ("time_ms", [t % 2**16 for t in ticks(1000, 2**16 - 2000)]),
    "32-bit wrap": ("micros", [t % 2**32 for t in ticks(10**6, 2**32 - 2 * 10**6)]),
    "zone change": (
        "time",
        clock("%FT%T.%f+01:00")[:99] + clock("%FT%T.%f+02:00", time_s=TIME + 3600)[99:],
    ),
    "unpadded clock": ("time", clock("%F %-H:%-M:%-S.{ms:03}0")),
    "unpadded milliseconds": ("time", clock("%F %T.{ms}")),
    "trailing zeros dropped": ("time", [t.rstrip("0").rstrip(".") for t in clock("%F %T.%f")]),
    "no name": ("when", clock("%F %T.%f")),
    **{
        f"{pattern} across midnight": ("time", clock(pattern, ALMOST_MIDNIGHT))
        for pattern in (
            "%FT%T.%fZ",
            "%F %T:{ms:03}",
            "%d/%m/%Y %T.%f",
            "%m/%d/%Y %T.%f",
            "%d.%m.%y %T.%f",
            "%d-%b-%Y %T.{ms:03}",
            '"%B %d, %Y %I:%M:%S.%f %p"',
            "%Y%m%d_%T.%f",
            "%F_%H-%M-%S-{ms:03}",
            "%T.%f",
            "%T:{ms:03}",
            '"%T,{ms:03}"',
            "%I:%M:%S.%f %p",
            "%M:%S.{ms:03}",
        )
    },
}


def timed(stamps, name="time_s", acc=ACC):
    return table(f"{name},acc_x (m/s2),acc_y (m/s2),acc_z (m/s2)", stamps, acc)


@pytest.mark.parametrize("kind", CLOCKS)
def test_reads_the_clock(kind):
    name, stamps = CLOCKS[kind]
    assert_walk(read(timed(stamps, name)), gyr=None)


def test_steps_of_32_with_no_unit_are_milliseconds():
    recording = read(timed(range(0, 6400, 32), "time"))
    assert summarise(recording).sample_rate_hz == pytest.approx(31.25)


def test_the_finer_of_two_clocks_is_used():
    whole = [EPOCH_S + int(s) for s in TIME]
    assert_walk(read(table("unix time,elapsed,acc_x,acc_y,acc_z", whole, TIME, ACC)), gyr=None)


def test_a_ruined_clock_gives_way_to_a_sound_one():
    text = table("time,seconds_elapsed,x,y,z", ["1.71E+18"] * 200, TIME, ACC)
    assert_walk(read(text), gyr=None)


@pytest.mark.parametrize(
    "preamble",
    ["# Sample rate: 50 Hz", "Sampling frequency (Hz),50.0", "fs=50", "@ Sampling Rate:20ms"],
)
def test_rate_from_the_preamble(preamble):
    assert_walk(read(table(f"{preamble}\nacc_x,acc_y,acc_z", ACC)), gyr=None)


def test_a_wrapping_counter_keeps_the_place_of_lost_packets():
    kept = np.delete(np.arange(200), [70, 71])
    text = table(
        "// Update Rate: 50.0Hz\nPacketCounter,Acc_X,Acc_Y,Acc_Z", (kept + 65500) % 2**16, ACC[kept]
    )
    assert_walk(read(text), ACC[kept], None, TIME[kept])


@pytest.mark.parametrize(
    "stamps",
    [
        np.floor(TIME * 10 + 1e-6) / 10,
        np.floor(TIME),
        np.floor(TIME * 10 + 1e-6) / 10 + np.arange(200) % 5 / 1e4,
    ],
    ids=["shared stamps", "whole seconds", "bursts"],
)
def test_rows_stamped_together_are_spread(stamps):
    assert_walk(read(timed(stamps)), gyr=None)


def test_a_recording_that_begins_between_whole_seconds_keeps_its_rate():
    assert_walk(read(timed(np.floor(TIME + 0.801))), gyr=None)


def test_rows_written_twice_or_swapped():
    order = [*range(50), 49, 49, 51, 50, *range(52, 200)]
    assert_walk(read(timed(TIME[order], acc=ACC[order])), gyr=None)


@pytest.mark.parametrize("stamp", [0.0, EPOCH_S - 500.0, EPOCH_S * 9.0])
def test_one_wild_stamp_is_dropped(stamp):
    stamps = TIME + EPOCH_S
    stamps[80] = stamp
    assert_walk(read(timed(stamps)), np.delete(ACC, 80, 0), None, np.delete(TIME, 80))


def test_a_clock_that_starts_again_is_a_pause():
    recording = read(timed(np.concatenate([TIME[:120], TIME[:80]])))
    assert_walk(recording, gyr=None)
    assert recording.pauses_s == pytest.approx((2.4,))
    assert "clock_restarted" in codes(recording)


@pytest.mark.parametrize("filler", [0.0, np.nan])
def test_runs_of_zeros_or_nan_split_the_recording(filler):
    acc = ACC.copy()
    acc[80:130] = filler
    recording = read(table(PLAIN_HEADER, TIME, acc, GYR))
    assert stretches(recording.primary.time_s) == [slice(0, 80), slice(80, 150)]
    assert summarise(recording).gaps_s == [pytest.approx((1.58, 2.6))]
    assert "gaps" in codes(recording)


def test_without_gravity_a_short_rest_may_read_zero():
    acc = LINEAR.copy()
    acc[:20] = 0
    assert len(read(table("time,ax,ay,az", TIME, acc)).primary.time_s) == 200


@pytest.mark.parametrize(("rate_hz", "expected"), [(8, ["low_rate"]), (19, ["low_rate"]), (20, [])])
def test_low_rates_get_a_warning(rate_hz, expected):
    assert codes(read(timed(np.arange(200) / rate_hz))) == expected


@pytest.mark.parametrize(
    ("name", "stamps"),
    [
        ("time_s", np.arange(200) / 7),
        ("time", range(0, 100_000, 500)),
        ("time", range(EPOCH_S, EPOCH_S + 200)),
    ],
)
def test_rates_under_8_hz_are_refused(name, stamps):
    assert refusal(timed(stamps, name)).code == "rate_too_low"


def test_a_time_column_that_counts_rows_needs_the_rate():
    text = timed(range(200), "time")
    assert asked(text) == ["rate_hz"]
    assert_walk(read(text, rate_hz=50), gyr=None)


def test_an_unclear_unit_of_time_is_asked_for():
    text = timed(range(0, 200_000, 1000), "time")
    assert asked(text) == ["time_unit"]
    assert summarise(read(text, time_unit="us")).sample_rate_hz == pytest.approx(1000)


def test_a_given_rate_replaces_the_times_only_when_asked_to():
    assert codes(read(timed(TIME), rate_hz=100)) == ["rate_not_used"]
    assert_walk(read(timed(TIME), rate_hz=100, time_column="none"), gyr=None, time_s=TIME / 2)


def test_a_column_of_durations_is_no_clock():
    assert asked(timed([5, 6, 5, 7] * 50, "loop time")) == ["rate_hz"]
