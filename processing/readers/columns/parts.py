"""Sensors that share a table's columns, and are told apart by a label in each row."""

import re
from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from processing.readers.parsing.cells import is_number, to_number
from processing.readers.parsing.table import Table
from processing.readers.vocabulary import Name, parse_name

_PART_COLUMN = re.compile(r"(device|sensor|imu|node) ?(name|id|type|tag|address)?|mac( address)?")
_MAY_BE_PART = re.compile(r"id|tag|addr(ess)?|unit|source|location|position|placement")
_MAX_PARTS = 32
_PROBED_ROWS, _PROBED_COLUMNS = 120, 40
_INITIALS = {"a": "acc", "g": "gyr", "m": "mag"}
_ANDROID_TYPES = {"1": "acc", "2": "mag", "4": "gyr", "9": "gravity", "10": "linear acc"}


@dataclass(frozen=True)
class Part:
    """The rows of one sensor."""

    column: int
    value: bytes
    meaning: str = ""  # of a label that is a code

    @property
    def label(self) -> str:
        return self.value.decode(errors="replace")

    @property
    def name(self) -> Name:
        return parse_name(self.meaning or self.label)


def parts_of(table: Table, signal: tuple[int, ...], bare: bool) -> list[Part]:
    """`signal` is any triple of the table; `bare` says that some triple's name has no quantity."""
    if (column := label_column(table, signal, bare)) is None:
        return []
    values, counts = np.unique(table.load([], [column], ())[column], return_counts=True)
    values = values[(counts > counts.max(initial=0) / 100) & (values != b"")]
    if len(values) > _MAX_PARTS:
        return []
    labels = {bytes(value): bytes(value).decode(errors="replace").lower() for value in values}
    codes = {}
    if bare and {"a", "g"} <= set(labels.values()) and "b" not in labels.values():
        codes = _INITIALS
    elif bare and "type" in parse_name(table.title(column)).stem and b"1" in labels:
        codes = _ANDROID_TYPES if b"4" in labels and b"0" not in labels else {}
    return [
        Part(column, value, codes.get(label, "magnet" if codes else ""))
        for value, label in labels.items()
    ]


def label_column(table: Table, signal: tuple[int, ...], bare: bool) -> int | None:
    """The column that says which sensor wrote each row: by its name, or else by what it holds."""
    for column, title in enumerate(table.header):
        stem = parse_name(title).stem
        if _PART_COLUMN.fullmatch(stem) or (bare and stem in ("type", "name")):
            return column
    for column in range(min(table.width, _PROBED_COLUMNS)):
        sample = table.sample(column)[:_PROBED_ROWS]
        labels = set(sample)
        if column in signal or not 0 < len(labels) <= min(_MAX_PARTS, len(sample) / 4):
            continue
        if (name := parse_name(table.title(column))).quantity and name.axis:
            continue  # at rest, a sensor's rounded readings are as few as labels
        if bare and any(not is_number(each) and parse_name(each).quantity for each in labels):
            return column
        changes = sum(one != other for one, other in pairwise(sample))
        if changes > 2 and _MAY_BE_PART.fullmatch(name.stem):
            return column
        if (
            signal
            and changes > max(6, len(sample) / 3)
            and _parts_the_signal(table, column, signal)
        ):
            return column
    return None


def _parts_the_signal(table: Table, column: int, signal: tuple[int, ...]) -> bool:
    """Whether the signal runs on smoothly under each label, and jumps when the label changes."""
    rows = [row for row in table.rows[:_PROBED_ROWS] if len(row) > max(column, *signal)]
    labels = np.array([row[column] for row in rows])
    values = np.array([[to_number(row[c].replace(",", ".")) for c in signal] for row in rows])
    if not rows or not (sound := (np.abs(values) < 1e30).all(axis=1)).any():
        return False
    labels, values = labels[sound], values[sound]
    order = np.argsort(labels, kind="stable")
    across = np.abs(np.diff(values, axis=0)).sum(axis=1)[labels[1:] != labels[:-1]]
    sorted_labels = labels[order]
    within = np.abs(np.diff(values[order], axis=0)).sum(axis=1)
    within = within[sorted_labels[1:] == sorted_labels[:-1]]
    return len(across) > 5 and len(within) > 5 and bool(np.median(across) > 1.3 * within.mean())
