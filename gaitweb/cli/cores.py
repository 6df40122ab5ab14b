"""Working through a list on several cores, with the results in the list's order."""

import argparse
import os
import signal
import sys
import threading
from collections.abc import Callable, Iterator, Sequence
from typing import Any, TypeVar

Item = TypeVar("Item")
Result = TypeVar("Result")

MOST_UNASKED = 8  # processes; each may hold a large file
FEWEST_SHARED = 4  # items; fewer are done before another process has started

_work: Callable[[Any], Any]  # in a worker process


def add_flag(parser: argparse.ArgumentParser) -> None:
    cores = len(os.sched_getaffinity(0)) if sys.platform == "linux" else os.cpu_count() or 1
    parser.add_argument(
        "--jobs",
        type=whole_number,
        default=min(cores, MOST_UNASKED),
        metavar="N",
        help=f"files to work on at once (default: one for each core, up to {MOST_UNASKED})",
    )


def whole_number(text: str) -> int:
    if not text.isdecimal() or int(text) < 1:
        raise argparse.ArgumentTypeError(f"give a whole number above 0, not {text}")
    return int(text)


def each(
    work: Callable[[Item], Result], items: Sequence[Item], jobs: int, doing: str
) -> Iterator[Result]:
    """`work` of each item, counted off on standard error where a person is watching."""
    shown = len(items) > 1 and sys.stderr.isatty()
    shared = jobs > 1 and len(items) >= FEWEST_SHARED
    results = _shared_out(work, items, jobs) if shared else map(work, items)
    for number in range(1, len(items) + 1):
        if shown:
            print(f"\033[K{doing} {number} of {len(items)}", end="\r", file=sys.stderr, flush=True)
        yield next(results)
    if shown:
        print("\033[K", end="", file=sys.stderr, flush=True)


def _shared_out(
    work: Callable[[Item], Result], items: Sequence[Item], jobs: int
) -> Iterator[Result]:
    from concurrent.futures.process import BrokenProcessPool, ProcessPoolExecutor
    from multiprocessing import get_context

    # A fork starts at once, with all that is imported. Other systems' libraries do not survive one.
    context = get_context("fork" if sys.platform == "linux" else "spawn")
    pool = ProcessPoolExecutor(min(jobs, len(items)), context, _start, (work,))
    done = 0
    try:
        for result in pool.map(_do, items):
            done += 1
            yield result
    except BrokenProcessPool:  # most likely out of memory, and one at a time needs less
        yield from map(work, items[done:])
    finally:
        pool.shutdown(cancel_futures=True)


def _start(work: Callable[[Any], Any]) -> None:
    from multiprocessing import parent_process

    def end_with_parent() -> None:
        if parent := parent_process():
            parent.join()
            os._exit(1)

    global _work
    _work = work
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # the parent answers Ctrl-C
    threading.Thread(target=end_with_parent, daemon=True).start()


def _do(item: Any) -> Any:
    return _work(item)
