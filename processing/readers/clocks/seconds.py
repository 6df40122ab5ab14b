"""Turn a clock's stamps into seconds."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from processing.arrays import Floats, Ints, median
from processing.readers.clocks.clock import ASK_RATE, Clock
from processing.readers.columns.content import holds_clock_text
from processing.readers.columns.rates import stated_rate_hz
from processing.readers.options import ReadOptions, question
from processing.readers.parsing.dates import DAY_S, clock_seconds
from processing.readers.parsing.table import Table

_USUAL_RATES_HZ = (1.5, 700)  # narrower than a factor of 1000, so that one unit at most fits
_FASTEST_HZ = 20_000
_EPOCH_S = (1e9, 4e9)  # the years 2001 to 2096
_SPREADSHEET_DAYS = (30_000, 80_000)
_UNIT_WORDS = {1.0: "s", 1e-3: "ms", 1e-6: "µs", 1e-9: "ns", 60.0: "minutes", DAY_S: "days"}


def text_seconds(texts: NDArray[Any]) -> Floats:
    cells = (text.decode(errors="replace") for text in texts)
    return clock_seconds(cells, len(texts))


def to_seconds(
    stamps: Floats, clock: Clock, table: Table, options: ReadOptions
) -> tuple[Floats, str]:
    """Finite stamps as seconds that no longer wrap, and how they were read, in words."""
    if clock.is_text and np.ptp(stamps):
        return _across_midnight(stamps), "time as clock text"
    stamps = _unwrapped(stamps, clock.is_counter)
    if clock.is_counter and clock.tick_s:
        return stamps * clock.tick_s, f"time from a rate of {1 / clock.tick_s:g} Hz"
    step = usual_step(stamps)
    if not step or (step == 1 and not clock.tick_s and not epoch_tick_s(stamps)):
        if rate_hz := options.rate_hz or stated_rate_hz(table):
            counted = stamps if step else np.arange(len(stamps), dtype=float)
            return counted / rate_hz, f"time from a rate of {rate_hz:g} Hz"
        problem = "only counts the rows" if step else "never changes"
        message = f"The time column of “{table.name}” {problem}. Give the sample rate (rate_hz)."
        raise table.asking("no_time", message, ASK_RATE)
    tick_s = clock.tick_s or _judged_tick_s(stamps, step, "fine" in _title(table, clock))
    if not tick_s or step * tick_s < 1 / _FASTEST_HZ:
        raise table.asking(
            "unknown_time_unit",
            f"The times in “{table.name}” rise by {step:.3g} a row, in a unit that is not clear. "
            "Give it (time_unit).",
            question("time_unit", "In which unit are the times?"),
        )
    words = f"time in {_UNIT_WORDS.get(tick_s, f'ticks of {tick_s:g} s')}"
    words += " from row to row" * clock.is_interval
    return stamps if tick_s == 1 else stamps * tick_s, words + (
        "" if clock.tick_s else ", judged from its steps"
    )


def judged_rate_hz(table: Table, column: int, tick_s: float | None = None) -> float | None:
    """The rate that a column's first rows give, taken as a clock; None if they give none."""
    if holds_clock_text(table, column):
        sample = table.sample(column)
        stamps, tick_s = clock_seconds(sample, len(sample)), 1.0
        stamps = stamps[np.isfinite(stamps)]
    else:
        stamps = table.numbers(column)
    if not len(stamps) or not (step := usual_step(stamps)) or (step == 1 and not tick_s):
        return None
    tick_s = tick_s or _judged_tick_s(stamps, step, is_xsens=False)
    return 1 / (step * tick_s) if tick_s else None


def calendar_tick_s(stamps: Floats) -> float | None:
    """The tick of stamps that count from 1970, or a spreadsheet's days; None for an uptime."""
    if not len(stamps) or not (step := usual_step(stamps)):
        return None
    tick_s = _judged_tick_s(stamps, step, is_xsens=False)
    return tick_s if tick_s in (DAY_S, epoch_tick_s(stamps[:1])) else None


def _title(table: Table, clock: Clock) -> str:
    return "" if clock.column is None else table.title(clock.column).lower()


def _unwrapped(stamps: Floats, is_counter: bool) -> Floats:
    if (stamps[1:] < stamps[:-1]).any():
        steps = np.diff(stamps)
        if not is_counter and stamps.min() >= 0 and 59 < stamps.max() < 60:  # seconds of the minute
            return stamps + 60 * np.concatenate([[0], np.cumsum(steps < -59)])
        for bits in (8, 16, 24, 32) if is_counter else (16, 24, 32):
            if np.ptp(stamps) < 2**bits:
                wraps: Ints = np.cumsum(steps < -0.75 * 2**bits) - np.cumsum(steps > 0.99 * 2**bits)
                return stamps + 2.0**bits * np.concatenate([[0], wraps])
    return stamps


def _across_midnight(time_s: Floats) -> Floats:
    """Undo the fall of a clock that shows no date, no half of the day, or no hour."""
    steps = np.diff(time_s)
    lost_s = np.zeros(len(steps))
    for period_s, slack_s in ((3600, 60), (DAY_S / 2, 600), (DAY_S, DAY_S / 4)):
        lost_s[(steps >= -period_s) & (steps < slack_s - period_s)] = period_s
        lost_s[(steps <= period_s) & (steps > period_s - 1)] = -period_s  # rows out of order
    return time_s + np.concatenate([[0], np.cumsum(lost_s)])


def usual_step(stamps: Floats) -> float:
    """The mean step from row to row, unmoved by bursts, repeats and a few long gaps."""
    stamps = np.sort(stamps[:20_000])
    changes = np.flatnonzero(np.diff(stamps))
    if len(changes) < 2:
        return float(np.ptp(stamps)) / max(1, len(stamps) - 1)
    marks = changes[:: max(1, min(20, len(changes) // 8))]
    return float(median(np.diff(stamps[marks]) / np.diff(marks)))


def epoch_tick_s(stamps: Floats) -> float | None:
    middle = stamps[len(stamps) // 2] if len(stamps) else 0
    ticks = (tick for tick in (1.0, 1e-3, 1e-6, 1e-9) if _EPOCH_S[0] < middle * tick < _EPOCH_S[1])
    return next(ticks, None)


def _judged_tick_s(stamps: Floats, step: float, is_xsens: bool) -> float | None:
    slowest_hz, fastest_hz = _USUAL_RATES_HZ
    if _SPREADSHEET_DAYS[0] < stamps[0] < _SPREADSHEET_DAYS[1] and step < 1e-5:
        return DAY_S
    for tick_s in (1e-6, 1e-4) if is_xsens else (1.0, 1e-3, 1e-6, 1e-9):
        if (10 if is_xsens else slowest_hz) * step * tick_s <= 1 <= fastest_hz * step * tick_s:
            return tick_s
    return epoch_tick_s(stamps) or (1.0 if step < 0.5 else None)
