"""What a second core gives the commands that work through a list."""

import subprocess
import sys
import tempfile
import time
from pathlib import Path

from benchmarks import WALKS
from benchmarks.datasets.listing import rows_of
from benchmarks.pages.writing import table
from benchmarks.performance.peers import ONE_THREAD

SETS = ("felius_2min", "motionsense", "hapt")


def _timed(arguments: list[object], jobs: int) -> tuple[float, bytes]:
    command = [sys.executable, "-m", "gaitweb", *map(str, arguments), "--json", f"--jobs={jobs}"]
    started = time.perf_counter()
    done = subprocess.run(command, capture_output=True, env=ONE_THREAD, check=False)
    if not done.stdout:
        raise RuntimeError(done.stderr.decode())
    return time.perf_counter() - started, done.stdout


def _row(arguments: list[object]) -> list[object]:
    # There and back, so that a drift in the machine's speed falls on both alike.
    seconds, outputs = zip(*(_timed(arguments, jobs) for jobs in (1, 2, 2, 1)), strict=True)
    one_s, two_s = (seconds[0] + seconds[3]) / 2, (seconds[1] + seconds[2]) / 2
    same = "yes" if len(set(outputs)) == 1 else "**no**"
    return [f"`{arguments[0]}`", f"{one_s:.1f}", f"{two_s:.1f}", f"**{one_s / two_s:.2f}**", same]


def section() -> str:
    lines = [
        f"{WALKS / name / row['file']},{name} {row['subject']},{row['placement']}"
        for name in SETS
        for row in rows_of(name, activity="walk")
    ]
    with tempfile.TemporaryDirectory() as folder:
        listed = Path(folder) / "walks.csv"
        listed.write_text("\n".join(["file,subject,placement", *lines]))
        rows = [
            _row(["analyze", "--manifest", listed]),
            _row(["identify", "--gallery", listed, "--probes", listed]),
            _row(["evaluate", listed]),
        ]
    return f"""
## Two cores

`analyze`, `identify` and `evaluate` share a list's files among the cores; `--jobs` sets how many.
These are seconds by the clock, start-up included, for {len(lines)} real walks.
Each is the mean of two runs.

{table(("Command", "One core", "Two", "Ratio", "Same output"), rows)}
"""
