"""Clinical tests on the command line: their flags, and their results as people read them."""

import argparse
from collections.abc import Mapping
from typing import Any

from gaitweb.cli.common import print_table
from processing.clinical.scales import SCALES
from processing.problems import RefusedError
from processing.readers.lists import ManifestRow
from processing.trial import ENTERED, TUG_EDGES, ClinicalTest, Timing, Trial

Result = Mapping[str, Any]
# Field -> name, unit, decimals.
FIGURES = {
    "time_s": ("Time", "s", 1),
    "time_to_last_stand_s": ("Time to the last stand", "s", 1),
    "repetitions": ("Rises", "", 0),
    "failed_rises": ("Failed tries to rise", "", 0),
    "distance_m": ("Distance", "m", 1),
    "speed_m_s": ("Speed", "m/s", 2),
    "lap_count": ("Lengths of the course", "", 0),
    "part_lap_m": ("Last part-lap", "m", 1),
    "step_count": ("Steps", "", 0),
    "turn_speed_deg_s": ("Turn speed", "°/s", 0),
    "slowing_pct": ("Slowing", "%", 0),
}


def add_flags(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument_group("a clinical test").add_argument
    tests = [test.value for test in ClinicalTest]
    add("--test", choices=tests, default="free", metavar="T", help=", ".join(tests))
    add("--course", dest="course_m", type=_number, metavar="M", help="one length, in metres")
    add(
        "--timing",
        choices=[timing.value for timing in Timing],
        default="whole",
        help="of a 10-metre walk: all from standing, its middle 6 m, or with 2 m more at each end",
    )
    add = parser.add_argument_group("figures of one test that replace the sensor's").add_argument
    add("--stopwatch", dest="stopwatch_s", type=_number, metavar="S", help="the time, in seconds")
    add("--laps", type=int, metavar="N", help="whole lengths of the course")
    add("--part-lap", dest="part_lap_m", type=_number, metavar="M", help="metres after the last")
    add("--repetitions", type=int, metavar="N", help="rises in 30 seconds")
    edges = f"when a phase starts, or the test ends: {', '.join(TUG_EDGES)}; may repeat"
    add("--edge", type=_edge, action="append", default=[], metavar="NAME=S", help=edges)


def check_flags(
    parser: argparse.ArgumentParser, given: argparse.Namespace, rows: list[ManifestRow]
) -> None:
    entered = given.edge or any(getattr(given, name) is not None for name in ENTERED)
    if entered and len(rows) > 1:
        parser.error("a time, a count or an edge belongs to one recording: give only that one")
    try:
        trial_of(given, rows[0])
    except RefusedError as error:
        parser.error(error.message)


def trial_of(given: argparse.Namespace, row: ManifestRow) -> Trial:
    return Trial(
        test=row.test or ClinicalTest(given.test),
        course_m=row.course_m or given.course_m,
        timing=Timing(given.timing),
        edges_s=dict(given.edge),
        **{name: getattr(given, name) for name in ENTERED},
    )


def _number(text: str) -> float:
    try:
        return float(text.replace(",", "."))
    except ValueError:
        raise argparse.ArgumentTypeError(f"give a number, not {text}") from None


def _edge(text: str) -> tuple[str, float]:
    name, equals, seconds = text.partition("=")
    if not equals:
        raise argparse.ArgumentTypeError(f"give a name and seconds, such as turn=6.2, not {text}")
    return name, _number(seconds)


def headline(score: Result) -> str:
    test = ClinicalTest(score["test"])
    if score["reason"]:
        return f"{test.label}: no score"
    key, unit = SCALES[test].key, SCALES[test].unit
    entered = " (partly entered)" if score["entered"] else ""
    if {"time_s", "repetitions"} & set(score["entered"]):
        entered = " (entered)"
    return f"{test.label}: {score[key]:.{FIGURES[key][2]}f} {unit}{entered}"


def show(score: Result) -> None:
    print(headline(score))
    print(score["reason"] or score["basis"], end="\n\n")
    if rows := [_figure_row(score, key) for key in FIGURES if score[key] is not None]:
        print_table(["Figure", "Value", "Unit", ""], rows, "<>")
        print()
    if parts := [*(score["phases"] or ()), *(score["rests"] or ())]:
        rows = [
            [
                part["name"].replace("_", " ").capitalize(),
                *_times(part),
                "start entered" if part["name"] in score["entered"] else "",
            ]
            for part in parts
        ]
        print_table(["Phase", "From (s)", "To (s)", "Took (s)", ""], rows, "<>>>")
        print()
    if score["laps"]:
        rows = [
            [str(number), *_times(lap), f"{lap['distance_m']:.1f}", f"{lap['speed_m_s']:.2f}"]
            for number, lap in enumerate(score["laps"], 1)
        ]
        header = ["Lap", "From (s)", "To (s)", "Took (s)", "Distance (m)", "Speed (m/s)"]
        print_table(header, rows, ">" * len(header))
        print()


def _figure_row(score: Result, key: str) -> list[str]:
    name, unit, decimals = FIGURES[key]
    note = "entered" if key in score["entered"] else ""
    if key == "distance_m" and score["distance_interval_m"]:
        note = "{:.1f} to {:.1f}".format(*score["distance_interval_m"])
    return [name, f"{score[key]:z.{decimals}f}", unit, note]


def _times(part: Result) -> list[str]:
    return [
        f"{at_s:.2f}" for at_s in (part["start_s"], part["end_s"], part["end_s"] - part["start_s"])
    ]
