"""The server's cost beside that of release 1.0.0, which is taken from the git history."""

import json
import os
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path
from typing import Any

from benchmarks import ROOT
from benchmarks.pages.writing import table
from benchmarks.performance import release_worker

RELEASE = "b7273b2"
ROUNDS = 4


def _run(tree: Path, *arguments: object) -> Any:
    own = {name: value for name, value in os.environ.items() if not name.endswith("_URL")}
    done = subprocess.run(
        [sys.executable, "-P", release_worker.__file__, *map(str, arguments)],
        cwd=tree,
        env=own | {"PYTHONPATH": str(tree)},
        stdout=subprocess.PIPE,
        check=True,
    )
    return json.loads(done.stdout.splitlines()[-1])


def _server(trees: tuple[Path, Path]) -> str:
    # There and back, so that a drift in the machine's speed falls on both alike.
    runs = [_run(tree, "server") for tree in (*trees, *reversed(trees))]
    then, now = ({p: (runs[n][p] + runs[-1 - n][p]) / 2 for p in runs[n]} for n in (0, 1))
    for parts in (then, now):
        parts["**All**"] = sum(parts.values())
    rows = [
        (part, f"{1000 * used:.0f}", f"{1000 * now[part]:.0f}", f"{now[part] / used:.2f}")
        for part, used in then.items()
    ]
    return table(("Part", "1.0.0 (ms)", "Now (ms)", "Ratio"), rows)


def _pages(trees: tuple[Path, Path], folder: Path) -> str:
    _run(trees[0], "fill", folder / "then")
    data = folder / "then", shutil.copytree(folder / "then", folder / "now")
    # In turns, since a machine's speed drifts.
    rounds = [
        [_run(tree, "page", own) for tree, own in zip(trees, data, strict=True)]
        for _ in range(ROUNDS)
    ]
    rows = []
    for days in map(str, release_worker.DAYS):
        (then_s, then_b), (now_s, now_b) = (min(each[n][days] for each in rounds) for n in (0, 1))
        times = f"{1000 * then_s:.0f}", f"{1000 * now_s:.0f}", f"{now_s / then_s:.2f}"
        sizes = f"{then_b / 1000:.0f}", f"{now_b / 1000:.0f}", f"{now_b / then_b:.2f}"
        rows.append((days, *times, *sizes))
    return table(
        ("Days", "1.0.0 (ms)", "Now (ms)", "Ratio", "1.0.0 (kB)", "Now (kB)", "Ratio"), rows
    )


def section() -> str:
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        subprocess.run(["git", "archive", "-o", folder / "then.tar", RELEASE], cwd=ROOT, check=True)
        shutil.unpack_archive(folder / "then.tar", folder / "release")
        trees = folder / "release", ROOT
        server, pages = _server(trees), _pages(trees, folder)
    return f"""
## Beside release 1.0.0

The CPU time of one walk, polling included, over two runs of {release_worker.UPLOADS} uploads
under the [load above](#throughput). The target is half.

{server}

The CPU time and size of a subject's page with {release_worker.WALKS} simulated walks, on SQLite,
by the number of days that they are spread over. The target is a third of each.

{pages}
"""
