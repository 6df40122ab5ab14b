import os
import platform

from benchmarks import DOCS
from benchmarks.pages.writing import Page, write_pages

for variable in ("OMP", "OPENBLAS", "MKL", "NUMBA"):
    os.environ[f"{variable}_NUM_THREADS"] = "1"
os.environ["POLARS_MAX_THREADS"] = "1"

INTRODUCTION = f"""
# Performance

`python -m benchmarks.performance` measures every figure here and writes this page. Each ratio
comes from one run, with numerical libraries held to one thread, on {os.cpu_count()} cores
({platform.machine()}, {platform.system()}, Python {platform.python_version()}).
"""
SECTIONS = ("analysis", "cores", "reading", "search", "dtw", "throughput", "release")

write_pages("benchmarks.performance", Page(DOCS / "performance.md", INTRODUCTION, SECTIONS))
