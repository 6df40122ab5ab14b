"""Time gaitweb and its peers alike: in a process of their own, by CPU time, on one thread.

Each peer is installed from PyPI, on first use, into an environment under benchmarks/.peers.
"""

import json
import os
import subprocess
import sys
import venv
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from benchmarks import ROOT, WALKS

PEERS = {"mobgap": "mobgap==1.2.0", "skdh": "scikit-digital-health==0.17.18"}
# A real lower-back walk, recorded upright at 100 Hz as both peers require.
WALK, HEIGHT_M, RATE_HZ = WALKS / "stroke" / "pp08_1Reg.csv.gz", 1.72, 100
ONE_THREAD = {f"{name}_NUM_THREADS": "1" for name in ("OMP", "OPENBLAS", "MKL", "NUMBA")} | {
    "POLARS_MAX_THREADS": "1"
}
# pip compiled the peers' sources, so gaitweb's may be kept compiled too.
ENVIRONMENT = os.environ | ONE_THREAD | {"PYTHONDONTWRITEBYTECODE": ""}
# Linux reports a child's peak memory as at least that of the process it was forked from, so a
# small process in between starts and measures the command.
_METER = """
import json, resource, subprocess, sys
subprocess.run(sys.argv[1:], check=True)
usage = resource.getrusage(resource.RUSAGE_CHILDREN)
print(json.dumps([usage.ru_utime + usage.ru_stime, usage.ru_maxrss]))
"""


@dataclass(frozen=True)
class Run:
    result: dict[str, float]  # the command's last line of JSON
    cpu_s: float
    peak_mb: float


def write_walk(folder: Path, minutes: int) -> Path:
    """A plain CSV of the walk's first minute, repeated to the length asked for."""
    minute = np.loadtxt(WALK, delimiter=",", skiprows=1, max_rows=60 * RATE_HZ)
    table = np.tile(minute, (minutes, 1))
    table[:, 0] = np.arange(len(table)) / RATE_HZ
    path = folder / f"walk_{minutes}_min.csv"
    header = "time_s,acc_x,acc_y,acc_z,gyr_x,gyr_y,gyr_z"
    np.savetxt(path, table, fmt="%.4f", delimiter=",", header=header, comments="")
    return path


def run(command: Sequence[object]) -> Run:
    done = subprocess.run(
        [sys.executable, "-c", _METER, *map(str, command)],
        env=ENVIRONMENT,
        stdout=subprocess.PIPE,
        text=True,
        check=True,
    )
    result, (cpu_s, peak) = map(json.loads, done.stdout.splitlines()[-2:])
    return Run(result, cpu_s, peak * (1 if sys.platform == "darwin" else 1024) / 1e6)


def run_tool(tool: str, path: Path, warm_runs: int) -> Run:
    """Analyse the file once, then `warm_runs` times more, whose median is result["warm_s"]."""
    python = sys.executable if tool == "gaitweb" else _installed(tool)
    worker = Path(__file__).with_name("peer_worker.py")
    # -P keeps this folder's modules from shadowing those of the tool.
    return run([python, "-P", worker, tool, path, HEIGHT_M, warm_runs])


def _installed(tool: str) -> Path:
    folder = ROOT / "benchmarks" / ".peers" / tool
    python, receipt = folder / "bin" / "python", folder / "installed.txt"
    if not receipt.exists() or receipt.read_text() != PEERS[tool]:
        venv.create(folder, with_pip=True)
        subprocess.run([python, "-m", "pip", "install", "--quiet", PEERS[tool]], check=True)
        receipt.write_text(PEERS[tool])
    return python
