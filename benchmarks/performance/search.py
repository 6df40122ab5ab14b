"""What the default matcher costs as a gallery grows. Simulated people, for timing only."""

import tempfile
import time
import tracemalloc
from functools import partial
from pathlib import Path

from benchmarks.pages.writing import table
from benchmarks.performance import peers
from benchmarks.performance.dtw import GALLERIES, PEOPLE, POCKET, best_ms
from processing.matching.auto import AutoMatcher
from processing.matching.protocol import Entry, Query, Template
from processing.pipeline import analyse
from processing.pipeline.detection import find_walk
from processing.placement import Placement
from processing.readers import read_path
from processing.simulation import person, simulate
from processing.walk import Walk


def _walk(who: int, seed: int = 0, duration_s: float = 12.0) -> Walk:
    return find_walk(simulate(person(who), seed=seed, duration_s=duration_s).recording, POCKET)


def _filled(templates: list[Template], subjects: int, walks: int) -> AutoMatcher:
    matcher = AutoMatcher()
    for number in range(subjects * walks):
        template = templates[number % len(templates)]
        matcher.add(Entry(f"walk {number}", f"subject {number // walks}", POCKET, template))
    return matcher


def _row(
    templates: list[Template], query: Query, size: tuple[int, int], own_ms: float
) -> list[str]:
    subjects, walks = size
    start_s = time.process_time()
    matcher = _filled(templates, subjects, walks)
    add_us = 1e6 * (time.process_time() - start_s) / (subjects * walks)
    search_ms = best_ms(partial(matcher.search, query))
    tracemalloc.start()
    _filled(templates, subjects, walks).search(query)
    peak_mb = tracemalloc.get_traced_memory()[1] / 1e6
    tracemalloc.stop()
    return [
        *(f"{subjects:,}", str(walks), f"{search_ms:.0f} ms", f"**{search_ms / own_ms:.2f}**"),
        *(f"{add_us:.0f} µs", f"{peak_mb:.0f} MB"),
    ]


def section() -> str:
    matcher, minute = AutoMatcher(), _walk(0, seed=1, duration_s=60.0)
    templates = [matcher.describe(_walk(who)) for who in range(PEOPLE)]
    query = Query(matcher.describe(minute), POCKET)
    with tempfile.TemporaryDirectory() as folder:
        recording = read_path(peers.write_walk(Path(folder), 1))
    own_ms = best_ms(partial(analyse, recording, Placement.LOWER_BACK))
    sizes = [*((subjects, 1) for subjects in GALLERIES), (GALLERIES[-1], 3)]
    header = ("Subjects", "Walks each", "Search", "÷ analysis", "Loading a walk", "Peak memory")
    rows = [_row(templates, query, size, own_ms) for size in sizes]
    return f"""
## Searching with `auto`

CPU time in a warm process, the best of five, for a phone in a pocket. The galleries repeat
{PEOPLE} simulated people, so they say nothing of accuracy. In the same run, analysing the 60 s walk
above took {own_ms:.0f} ms, without reading it.

{table(header, rows)}

Memory is what loading the gallery and one search allocate, on top of the idle process. Making the
template of a 60 s walk takes {best_ms(partial(matcher.describe, minute)):.0f} ms.
The method is the same at every size: no index or rougher search stands in for it.
"""
