"""What the commands that need no database share: flags, refusals and output."""

import argparse
import json
from collections.abc import Callable, Mapping, Sequence
from dataclasses import asdict, replace
from pathlib import Path
from typing import Any

from processing.names import fold
from processing.problems import AmbiguousError, RefusedError
from processing.readers import READ_OPTIONS, Limits, ReadOptions, read_path
from processing.readers.lists import ManifestRow, read_manifest
from processing.recording import Recording


def flag(option: str) -> str:
    return "--" + option.replace("_", "-")


def add_read_options(parser: argparse.ArgumentParser) -> None:
    group = parser.add_argument_group("answers for files that leave something open")
    for name, text in READ_OPTIONS.items():
        group.add_argument(flag(name), dest=name, metavar="VALUE", help=text.replace("%", "%%"))


def read_options(parser: argparse.ArgumentParser, arguments: argparse.Namespace) -> ReadOptions:
    """The answers given by the flags of `add_read_options`. A bad one ends the command."""
    given = {name: text for name in READ_OPTIONS if (text := getattr(arguments, name))}
    try:
        return ReadOptions.from_text(given)
    except RefusedError as error:
        parser.error(error.message)


def load_manifest(
    parser: argparse.ArgumentParser, path: Path, defaults: ReadOptions | None = None
) -> list[ManifestRow]:
    """The rows of a list, with `defaults` for blank answers. A bad list ends the command."""
    try:
        rows = read_manifest(path)
    except RefusedError as error:
        parser.error(f"{path}: {error.message}")
    except OSError as error:
        parser.error(f"{path} cannot be opened: {error.strerror}.")
    if not rows:
        parser.error(f"{path} lists no recordings.")
    rows = _spelled_alike(rows)
    if defaults is None:
        return rows
    return [replace(row, options=replace(defaults, **_answered(row.options))) for row in rows]


def _spelled_alike(rows: Sequence[ManifestRow]) -> list[ManifestRow]:
    """`P08` and `p08` are one subject, who goes by the first spelling."""
    first: dict[str, str] = {}
    return [replace(row, subject=first.setdefault(fold(row.subject), row.subject)) for row in rows]


def _answered(options: ReadOptions) -> dict[str, Any]:
    return {name: value for name, value in asdict(options).items() if value is not None}


def read_row(row: ManifestRow) -> Recording:
    if row.error:
        raise RefusedError("bad_row", row.error)
    return read_path(row.path, row.options, Limits.from_environment())


def refusal(error: Exception) -> dict[str, Any]:
    """The fields that report a file which gave no result, whatever the cause."""
    fields: dict[str, Any] = {"status": "refused", "warnings": []}
    if not isinstance(error, RefusedError):
        message = (
            f"gaitweb failed on this file ({type(error).__name__}: {error}). "
            "The fault is the program's: please report it, with the file."
        )
        return fields | {"error": message, "error_code": "internal_error"}
    fields |= {"error": error.message, "error_code": error.code}
    if isinstance(error, AmbiguousError):
        flags = " and ".join(flag(question.option) for question in error.questions)
        fields["error"] += f" Answer with {flags}."
        if guesses := [f"{flag(q.option)} {q.guess}" for q in error.questions if q.guess]:
            fields["error"] += f" The best guess is {' '.join(guesses)}."
        fields["questions"] = [asdict(question) for question in error.questions]
    return fields


def attempt(file: str, work: Callable[[], Mapping[str, Any]]) -> dict[str, Any]:
    """One file's result, or its refusal: one bad file must not stop the others."""
    try:
        return {"file": file, **work()}
    except Exception as error:
        return {"file": file, **refusal(error)}


def print_json(result: Mapping[str, Any]) -> None:
    print(json.dumps(result, allow_nan=False), flush=True)


def printable(text: str) -> str:
    """Text from a file or its name, without the characters that would steer a terminal."""
    return "".join(character if character.isprintable() else "?" for character in text)


def print_table(header: Sequence[str], rows: Sequence[Sequence[str]], align: str = "") -> None:
    """Print columns. `align` holds < or > for each; those it leaves out go to the left."""
    lines = [[printable(cell) for cell in line] for line in (header, *rows)]
    widths = [max(map(len, column)) for column in zip(*lines, strict=True)]
    sides = align.ljust(len(header), "<")
    for line in lines:
        cells = zip(line, sides, widths, strict=True)
        print("  ".join(f"{cell:{side}{width}}" for cell, side, width in cells).rstrip())
