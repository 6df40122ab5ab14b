"""Files to upload."""

import io
import zipfile
from functools import cache

from processing.simulation import person, simulate, to_csv
from tests.shared import WALKS, listed


@cache
def walk_csv(walker=1, seed=0, duration_s=14, **options):
    """A simulated walk, in a pocket unless `placement` says otherwise."""
    options.setdefault("rate_hz", 50)
    return to_csv(simulate(person(walker), seed=seed, duration_s=duration_s, **options).recording)


def without_time(content):
    return b"\n".join(line.partition(b",")[2] for line in content.splitlines())


def zipped(files):
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w") as archive:
        for name, content in files.items():
            archive.writestr(zipfile.ZipInfo(name), content)  # undated, so always the same bytes
    return buffer.getvalue()


def three_people():
    """(code, height, first walk, another walk): real where ../shared is there, else simulated."""
    if not WALKS.is_dir():
        return [
            (f"s0{n}", round(person(n).height_m, 2), walk_csv(n, 0, 40), walk_csv(n, 1, 40))
            for n in (1, 2, 3)
        ]
    people = []
    for code in ("s01", "s02", "s03"):
        first, other, *_ = listed("motionsense", subject=code, activity="walk")
        files = first["path"].read_bytes(), other["path"].read_bytes()
        people.append((code, float(first["height_m"]), *files))
    return people
