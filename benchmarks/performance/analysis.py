"""Time and memory of an analysis, beside mobgap and scikit-digital-health."""

import statistics
import sys
import tempfile
from operator import itemgetter
from pathlib import Path

from benchmarks.pages.writing import table
from benchmarks.performance import peers

COLD_RUNS, WARM_RUNS, ROUNDS = 7, 11, 3


def _command(path: Path) -> peers.Run:
    flags = ["--placement", "lower_back", "--height", peers.HEIGHT_M, "--json"]
    return peers.run([sys.executable, "-m", "gaitweb", "analyze", path, *flags])


def _beside_peers(path: Path) -> str:
    tools = ("gaitweb", *peers.PEERS)
    # The warm runs come first, so that no cold run pays for filling a compiler's cache.
    rounds = [{t: peers.run_tool(t, path, WARM_RUNS).result for t in tools} for _ in range(ROUNDS)]
    warm = {t: min((each[t] for each in rounds), key=itemgetter("warm_s")) for t in tools}
    cold = [
        {t: _command(path) if t == "gaitweb" else peers.run_tool(t, path, 0) for t in tools}
        for _ in range(COLD_RUNS)
    ]
    cold_s = {tool: statistics.median(each[tool].cpu_s for each in cold) for tool in tools}
    rows = [
        [
            peers.PEERS.get(tool, tool).replace("==", " "),
            f"{1000 * warm[tool]['warm_s']:.1f}",
            f"{cold_s[tool]:.2f}",
            f"{cold[0][tool].peak_mb:.0f}",
            f"{warm[tool]['speed_m_s']:.2f}",
        ]
        for tool in tools
    ]
    header = ["Tool", "Warm (ms)", "Cold (s)", "Peak memory (MB)", "Speed found (m/s)"]
    warm_ratio = min(warm[tool]["warm_s"] for tool in peers.PEERS) / warm["gaitweb"]["warm_s"]
    cold_ratio = min(cold_s[tool] for tool in peers.PEERS) / cold_s["gaitweb"]
    return (
        f"{table(header, rows)}\n\nAgainst the faster peer, gaitweb is **{warm_ratio:.1f} times** "
        f"as fast warm and **{cold_ratio:.1f} times** as fast cold. "
        "The targets are 10 and 12."
    )


def _growth(folder: Path) -> str:
    rows = []
    for minutes in (1, 10, 60):
        path = peers.write_walk(folder, minutes)
        warm_s = peers.run_tool("gaitweb", path, 3).result["warm_s"]
        whole = _command(path)
        rows.append(
            [
                minutes,
                whole.result["step_count"],
                f"{1000 * warm_s:.0f}",
                f"{1000 * warm_s / minutes:.1f}",
                f"{whole.cpu_s:.2f}",
                f"{whole.peak_mb:.0f}",
            ]
        )
    header = ["Minutes", "Steps", "Warm (ms)", "Per minute (ms)", "Cold (s)", "Peak memory (MB)"]
    return table(header, rows)


def section() -> str:
    with tempfile.TemporaryDirectory() as folder:
        beside = _beside_peers(peers.write_walk(Path(folder), 1))
        growth = _growth(Path(folder))
    return f"""
## Analysing a walk

The input is a real 60 s walk from the lower back, at 100 Hz with a gyroscope. Times are CPU time.
*Warm* is the median of {WARM_RUNS} runs in one process, from the CSV file to the result, as for
each row of a manifest. The tools take {ROUNDS} turns, and each one's best counts.
*Cold* is the median of {COLD_RUNS} whole processes, also in turns, start-up included; for
gaitweb that is `gaitweb analyze --json`. mobgap runs its healthy pipeline.
scikit-digital-health runs `GaitLumbar`, and is told that the whole recording is walking.

{beside}

The same minute, repeated, shows how time and memory grow:

{growth}
"""
