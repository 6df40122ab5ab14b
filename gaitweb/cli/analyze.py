"""`gaitweb analyze`: steps, step length and speed of recordings, without a database."""

import argparse
import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import partial
from pathlib import Path
from typing import Any, TypeAlias

from gaitweb.cli import analysis_tables, common, cores, trials
from processing.papers.sun.bias import Bias, device_bias
from processing.pipeline import analyse
from processing.pipeline.analysis import Analysis
from processing.pipeline.side_by_side import LENGTH_METHODS, STEP_METHODS
from processing.placement import Placement
from processing.problems import RefusedError
from processing.readers import Limits, ReadOptions, read_path, read_recording
from processing.readers.lists import ManifestRow
from processing.recording import Recording
from processing.trial import Trial
from processing.walker import Known, Lesson, Walker

DEFAULT_METHOD = "auto"
# The top-level fields that a paper's method replaces when it is chosen.
METHOD_FIELDS = {
    "steps": ("step_count", "step_times_s", "cadence_spm"),
    "lengths": ("step_length_m", "distance_m", "speed_m_s"),
}
ROW_FLAGS = ("height_m", "leg_length_m", "known_distance_m", "known_steps")
# For each subject and placement, what each of their rows taught.
Gathered: TypeAlias = dict[tuple[str, Placement], dict[int, tuple[Lesson, ...]]]


@dataclass(frozen=True)
class Job:
    """What the flags ask of every recording."""

    read: Callable[[ManifestRow], Recording]
    trial: Callable[[ManifestRow], Trial]
    bias: Bias | None
    trim_s: tuple[float, float] | None
    compare: bool
    methods: dict[str, str]  # part of the comparison -> the paper's method chosen for it

    def analyse(self, row: ManifestRow, lessons: tuple[Lesson, ...] = ()) -> Analysis:
        return analyse(
            self.read(row),
            row.placement,
            Walker(row.height_m, row.leg_length_m, lessons),
            Known(row.known_distance_m, row.known_steps),
            trial=self.trial(row),
            bias=self.bias,
            trim_s=self.trim_s,
            compare_methods=self.compare,
        )

    def result(self, gathered: Gathered, numbered: tuple[int, ManifestRow]) -> dict[str, Any]:
        index, row = numbered
        by_row = gathered.get((row.subject, row.placement), {})
        lessons = tuple(each for other, own in by_row.items() if other != index for each in own)
        return common.attempt(row.file, partial(self._fields, row, lessons))

    def lessons(self, row: ManifestRow) -> tuple[Lesson, ...]:
        try:
            return tuple(replace(each, source=row.file) for each in self.analyse(row).lessons)
        except Exception:  # the second pass meets the same fault, and reports it
            return ()

    def _fields(self, row: ManifestRow, lessons: tuple[Lesson, ...]) -> dict[str, Any]:
        result = self.analyse(row, lessons).as_json()
        for part, method in self.methods.items():
            _adopt(result, part, method)
        return result


def main(arguments: Sequence[str]) -> int:
    parser = _parser()
    given = parser.parse_intermixed_args(arguments)
    options = common.read_options(parser, given)
    rows = _rows(parser, given, options)
    trials.check_flags(parser, given, rows)
    job = _job(parser, given, options)

    work = partial(job.result, _gather_lessons(job, rows, given.jobs))
    results, status = [], 0
    for result in cores.each(work, list(enumerate(rows)), given.jobs, "Analysing"):
        status |= result["status"] == "refused"
        if given.json:
            common.print_json(result)
        else:
            results.append(result)
    if results:
        analysis_tables.show(results, details=given.details or job.compare or len(results) == 1)
    return status


def _gather_lessons(job: Job, rows: Sequence[ManifestRow], jobs: int) -> Gathered:
    """A first pass, so that a walk calibrates the rows above it as well as those below."""
    calibrating = {
        index: row
        for index, row in enumerate(rows)
        # Some of the papers' methods learn from any walk.
        if row.subject and (row.known_distance_m or job.compare)
    }
    taught = cores.each(job.lessons, list(calibrating.values()), jobs, "Calibrating")
    gathered: Gathered = {}
    for lessons, (index, row) in zip(taught, calibrating.items(), strict=True):
        gathered.setdefault((row.subject, row.placement), {})[index] = lessons
    return gathered


def _adopt(result: dict[str, Any], part: str, method: str) -> None:
    """Put one method's figures in the top-level fields."""
    entry = next(entry for entry in result["comparison"][part] if entry["method"] == method)
    result |= {key: entry[key] for key in METHOD_FIELDS[part]}
    result.setdefault("methods", {})[part] = method
    if entry["reason"]:
        message = f"{entry['label']}: {entry['reason']}"
        result["warnings"].append({"code": "method_unsupported", "message": message})


def _rows(
    parser: argparse.ArgumentParser, given: argparse.Namespace, options: ReadOptions
) -> list[ManifestRow]:
    if bool(given.paths) == bool(given.manifest):
        parser.error("give either recordings or --manifest FILE")
    if given.manifest:
        if given.together:
            parser.error("--together joins the paths given; in a manifest, list a zip or a folder")
        rows = common.load_manifest(parser, given.manifest, options)
    else:
        paths = given.paths[:1] if given.together else given.paths
        rows = [ManifestRow(file=path, path=Path(path), options=options) for path in paths]
    return [_filled(row, given) for row in rows]


def _filled(row: ManifestRow, given: argparse.Namespace) -> ManifestRow:
    """The row with its blank cells taken from the flags."""
    blanks = {name: getattr(given, name) for name in ROW_FLAGS if getattr(row, name) is None}
    if row.placement is Placement.OTHER:
        blanks["placement"] = Placement(given.placement)
    return replace(row, **blanks)


def _job(parser: argparse.ArgumentParser, given: argparse.Namespace, options: ReadOptions) -> Job:
    try:
        limits = Limits.from_environment()
        bias = device_bias(read_path(given.still, options, limits)) if given.still else None
    except RefusedError as error:
        parser.error(f"{given.still}: {error.message}" if given.still else error.message)
    if given.trim and not given.trim[0] < given.trim[1]:
        parser.error("--trim needs a start and a later end, in seconds")
    chosen = {"steps": given.step_method, "lengths": given.length_method}
    methods = {part: method for part, method in chosen.items() if method != DEFAULT_METHOD}
    return Job(
        read=partial(_read_together, given.paths, limits) if given.together else common.read_row,
        trial=partial(trials.trial_of, given),
        bias=bias,
        trim_s=(given.trim[0], given.trim[1]) if given.trim else None,
        compare=given.compare or bool(methods),
        methods=methods,
    )


def _read_together(paths: Sequence[str], limits: Limits, row: ManifestRow) -> Recording:
    try:
        files = [(Path(path).name, Path(path).read_bytes()) for path in paths]
    except OSError as error:
        raise RefusedError(
            "no_file", f"{error.filename} cannot be opened: {error.strerror}."
        ) from error
    return read_recording(files, row.options, limits)


def _metres(low: float, high: float) -> Callable[[str], float]:
    def parse(text: str) -> float:
        try:
            value = float(text.replace(",", "."))
        except ValueError:
            value = math.nan
        if not low <= value <= high:
            raise argparse.ArgumentTypeError(f"give metres, from {low:g} to {high:g}, not {text}")
        return value

    return parse


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        prog="gaitweb analyze",
        usage="%(prog)s (PATH... | --manifest FILE) [options]",
        description="Measure steps, step length and speed, and score clinical tests. The exit "
        "status is 1 if a file is refused; the others are still analysed.",
    )
    add = parser.add_argument
    add("paths", nargs="*", metavar="PATH", help="a file, a zip or an export's folder")
    add("--manifest", type=Path, metavar="FILE", help="a list of recordings; flags fill its blanks")
    add("--together", action="store_true", help="read the files given as one recording")
    add("--json", action="store_true", help="print one JSON object for each recording")
    add("--details", action="store_true", help="print every measure of every recording")
    cores.add_flag(parser)

    add = parser.add_argument_group("the person and the walk").add_argument
    places = [placement.value for placement in Placement]
    add("--placement", choices=places, default="other", metavar="P", help=", ".join(places))
    for flag, name, low, high, text in (
        ("--height", "height_m", 0.5, 2.5, "the person's height"),
        ("--leg-length", "leg_length_m", 0.25, 1.4, "from the hip joint to the floor"),
        ("--known-distance", "known_distance_m", 1, 100_000, "the measured length of the walk"),
    ):
        add(flag, dest=name, type=_metres(low, high), metavar="M", help=f"{text}, in metres")
    add("--known-steps", type=cores.whole_number, metavar="N", help="the steps, if counted")
    add("--trim", type=float, nargs=2, metavar=("START", "END"), help="keep these seconds only")
    add("--still", type=Path, metavar="PATH", help="the same device lying still, for its bias")

    trials.add_flags(parser)

    add = parser.add_argument_group("the papers' methods").add_argument
    add("--compare", action="store_true", help="show them all beside the default")
    for flag, methods, text in (
        ("--step-method", STEP_METHODS, "report this detector's steps and cadence"),
        ("--length-method", LENGTH_METHODS, "report this method's length, distance and speed"),
    ):
        add(flag, choices=methods, default=DEFAULT_METHOD, help=text)
    common.add_read_options(parser)
    return parser
