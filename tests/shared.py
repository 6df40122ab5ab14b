"""Real recordings, read in place from the folder beside the checkout."""

import csv
from pathlib import Path

import pytest

SHARED = Path(__file__).resolve().parents[2] / "shared"
WALKS = SHARED / "walks"
EXPORTS = SHARED / "exports"

needs_shared = pytest.mark.skipif(
    not WALKS.is_dir(), reason="the real recordings in ../shared are absent"
)


def listed(name, **equal):
    """Rows of one set's recordings.csv, each with the `path` of its file."""
    with (WALKS / name / "recordings.csv").open(newline="", encoding="utf-8") as file:
        return [
            {**row, "path": WALKS / name / row["file"]}
            for row in csv.DictReader(file)
            if all(row[key] == value for key, value in equal.items())
        ]
