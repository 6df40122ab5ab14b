"""What `identify` and `evaluate` share: their flags, and turning listed files into walks."""

import argparse
import hashlib
import sys
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from functools import partial
from pathlib import Path

from gaitweb.cli import common, cores
from processing.identification.protocol import Entry, Matcher, Strictness
from processing.papers.sun.voting import check_weights
from processing.pipeline.detection import find_walk
from processing.problems import RefusedError, UnsupportedError
from processing.readers import ReadOptions
from processing.readers.lists import ManifestRow
from processing.recording import Recording
from processing.walk import Walk


@dataclass(frozen=True)
class Described:
    """A listed walk whose walker is known. The signal is not kept."""

    row: ManifestRow
    key: str = ""  # blank if the file could not be read
    fault: str = ""  # why no method has it
    entries: dict[str, Entry | str] = field(default_factory=dict)  # by method, or why there is none


def fingerprint(recording: Recording) -> str:
    """The same for every copy of a recording, whatever its name or compression."""
    sensor, digest = recording.primary, hashlib.sha256()
    for signal in (sensor.acc_m_s2, sensor.gyr_rad_s):
        if signal is not None:
            digest.update(signal.tobytes())
    return digest.hexdigest()


def load_labelled(
    parser: argparse.ArgumentParser, path: Path, options: ReadOptions
) -> list[ManifestRow]:
    rows = common.load_manifest(parser, path, options)
    if not any(row.subject for row in rows):
        parser.error(f"{path} needs a subject column that says whose walk each file is.")
    return rows


def describe_all(
    rows: Sequence[ManifestRow], matchers: Sequence[Matcher], jobs: int, doing: str
) -> Iterator[Described]:
    """Each recording once, however often it is listed."""
    seen: dict[str, ManifestRow] = {}
    for each in cores.each(partial(_describe, matchers), rows, jobs, doing):
        first = seen.get(each.key) if each.key else None
        if first is None:
            seen[each.key] = each.row
            yield each
        elif first.subject != each.row.subject:
            fault = f"It is the same recording as {first.file}, listed under another subject."
            yield Described(each.row, fault=fault)
        else:
            note(f"{each.row.file} is the same recording as {first.file}, and counts once.")


def _describe(matchers: Sequence[Matcher], row: ManifestRow) -> Described:
    if not row.subject and not row.error:
        return Described(row, fault="Its row names no subject. Fill in the subject column.")
    key = ""
    try:
        recording = common.read_row(row)
        key = fingerprint(recording)
        walk = find_walk(recording, row.placement)
    except Exception as error:  # one bad file must not stop the others
        return Described(row, key, cause(error))
    if not walk.bouts:
        return Described(row, key, "No walking was found in this recording.")
    return Described(row, key, entries={m.name: _entry(m, row, key, walk) for m in matchers})


def _entry(matcher: Matcher, row: ManifestRow, key: str, walk: Walk) -> Entry | str:
    try:
        template = matcher.describe(walk)
    except Exception as error:
        return cause(error)
    return Entry(key, row.subject, row.placement, template, row.pace or None)


def cause(error: Exception) -> str:
    return str(error) if isinstance(error, UnsupportedError) else common.refusal(error)["error"]


def note(text: str) -> None:
    print(common.printable(text), file=sys.stderr)


def add_search_options(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--strictness",
        type=Strictness,
        choices=list(Strictness),
        default=Strictness.STANDARD,
        help="how sure auto must be before it names somebody (default: standard)",
    )
    parser.add_argument(
        "--voting-weights",
        type=_weights,
        metavar="F,S,R[,C]",
        help="voting's weights for frequency, symmetry, range and curve similarity; "
        "without the fourth it adapts (default: 2,2,1)",
    )
    cores.add_flag(parser)
    common.add_read_options(parser)


def _weights(text: str) -> tuple[float, ...]:
    try:
        return check_weights(text.split(","))
    except RefusedError as error:
        raise argparse.ArgumentTypeError(error.message) from error
