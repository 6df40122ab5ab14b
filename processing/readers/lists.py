"""Lists that people type: manifests and subject lists."""

import csv
import io
from collections.abc import Mapping
from dataclasses import dataclass, field
from pathlib import Path

from processing.placement import Placement
from processing.problems import RefusedError
from processing.readers.options import ReadOptions


@dataclass(frozen=True)
class Row:
    line: int
    cells: Mapping[str, str]

    def text(self, column: str) -> str:
        return self.cells.get(column, "")

    def number(self, column: str) -> float | None:
        try:
            return float(self.text(column).replace(",", ".")) if self.text(column) else None
        except ValueError:
            raise RefusedError(
                "bad_cell",
                f"Line {self.line}: {column} must be a number, not “{self.text(column)}”.",
            ) from None

    def flag(self, column: str) -> bool | None:
        return self.text(column).lower() in ("yes", "true", "1") if self.text(column) else None


@dataclass(frozen=True)
class ManifestRow:
    file: str
    path: Path
    subject: str = ""
    placement: Placement = Placement.OTHER
    height_m: float | None = None
    leg_length_m: float | None = None
    known_distance_m: float | None = None
    known_steps: int | None = None
    pace: str = ""
    session: str = ""
    options: ReadOptions = field(default_factory=ReadOptions)
    error: str | None = None


def read_rows(name: str, content: bytes) -> list[Row]:
    rows = csv.DictReader(io.StringIO(content.decode("utf-8-sig")))
    return [
        Row(rows.line_num, {k.strip().lower().replace(" ", "_"): v.strip() for k, v in row.items()})
        for row in rows
    ]


def read_manifest(path: Path) -> list[ManifestRow]:
    return [_entry(row, path.parent) for row in read_rows(path.name, path.read_bytes())]


def _entry(row: Row, folder: Path) -> ManifestRow:
    file = row.text("file")
    try:
        steps = row.number("known_steps")
        return ManifestRow(
            file,
            folder / file,
            row.text("subject"),
            Placement(row.text("placement") or "other"),
            row.number("height_m"),
            row.number("leg_length_m"),
            row.number("known_distance_m"),
            None if steps is None else int(steps),
            row.text("pace"),
            row.text("session"),
            ReadOptions.from_text(row.cells),
        )
    except ValueError as error:
        return ManifestRow(file, folder / file, row.text("subject"), error=str(error))
