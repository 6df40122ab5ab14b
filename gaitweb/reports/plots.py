"""A trend laid out in a unit square, y upwards, for the page and the PDF to draw alike."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from datetime import date
from itertools import pairwise

from django.utils.dateformat import format as format_date

from gaitweb.reports.change import quantity
from gaitweb.reports.trend import Point, Trend

Place = tuple[float, float]
Segment = tuple[Place, Place]
Tick = tuple[float, str]

INSET = 0.09
DATE_WIDTH = 0.26
LEAST_SPAN = 0.2  # of the largest value, for a measure without a retest error
MOST_LABELLED, MOST_TRIALS = 12, 24  # more would run together


@dataclass(frozen=True)
class Plot:
    description: str
    x_ticks: Sequence[Tick]
    y_ticks: Sequence[Tick]
    visits: Sequence[Place]
    labels: Sequence[str]  # of each visit, unless they are many
    trials: Sequence[Place]  # only of days with several, unless they are many
    line: Sequence[Segment]
    bars: Sequence[Segment]
    reference: Sequence[Segment]


def lay_out(trend: Trend) -> Plot | None:
    """None for fewer than two visits, whose figures say more than a dot would."""
    if len(points := trend.points) < 2:
        return None
    measure, first, last = trend.measure, points[0], points[-1]
    trials = [(p.day, value) for p in points if len(p.values) > 1 for value in p.values]
    trials = trials if len(trials) <= MOST_TRIALS else []
    shown = [v for p in points for v in (p.value, *(p.likely or ()), p.reference or p.value)]
    shown += [value for _, value in trials]
    # An axis tighter than the retest error would make chance look like change.
    least_span = 2 * trend.retest_error if trend.retest_error else LEAST_SPAN * max(*shown, 1)
    levels = axis_levels(min(shown), max(shown), least_span)

    start, days = first.day, (last.day - first.day).days

    def x(day: date) -> float:
        return INSET + (1 - 2 * INSET) * (day - start).days / days

    def y(value: float) -> float:
        return (value - levels[0]) / (levels[-1] - levels[0])

    def words(point: Point) -> str:
        return f"{quantity(point.value, measure)} on {format_date(point.day, 'j M Y')}"

    places = [(x(p.day), y(p.value)) for p in points]
    edges = [0, *((a[0] + b[0]) / 2 for a, b in pairwise(places)), 1]
    told = f"from {words(first)} to {words(last)}"
    decimals = 0 if levels[1] - levels[0] >= 1 else 1 if levels[1] - levels[0] > 0.09 else 2
    return Plot(
        description=f"{measure.name} at each visit: {told}",
        x_ticks=[
            (x(day), format_date(day, "j M y")) for day in _spaced([p.day for p in points], x)
        ],
        y_ticks=[(y(level), f"{level:.{decimals}f}") for level in levels],
        visits=places,
        labels=[words(point) for point in points] if len(points) <= MOST_LABELLED else [],
        trials=[(x(day), y(value)) for day, value in trials],
        line=[
            segment
            for segment, (before, after) in zip(pairwise(places), pairwise(points), strict=True)
            if before.same_method(after)
        ],
        bars=[((x(p.day), y(p.likely[0])), (x(p.day), y(p.likely[1]))) for p in points if p.likely],
        reference=_levels_joined(edges, [p.reference and y(p.reference) for p in points]),
    )


def axis_levels(low: float, high: float, least_span: float) -> list[float]:
    """Round values that enclose a range. It is widened below zero only if it reaches there."""
    if (lack := least_span - (high - low)) > 0:
        low = low - lack / 2 if low < 0 else max(low - lack / 2, 0)
        high = low + least_span
    rough = (high - low) / 5
    power = 10 ** math.floor(math.log10(rough))
    step = next(power * each for each in (1, 2, 5, 10) if power * each >= rough)
    return [n * step for n in range(math.floor(low / step), math.ceil(high / step) + 1)]


def _spaced(days: Sequence[date], x: Callable[[date], float]) -> list[date]:
    """The first, the last, and those between that have room."""
    kept = [days[0]]
    for day in days[1:-1]:
        if min(x(day) - x(kept[-1]), x(days[-1]) - x(day)) >= DATE_WIDTH:
            kept.append(day)
    return [*kept, days[-1]]


def _levels_joined(edges: Sequence[float], heights: Sequence[float | None]) -> list[Segment]:
    """One segment for each run of equal heights, so that its dashes stay even."""
    segments: list[Segment] = []
    for (left, right), height in zip(pairwise(edges), heights, strict=True):
        if height is None:
            continue
        start = segments.pop()[0] if segments and segments[-1][1] == (left, height) else None
        segments.append((start or (left, height), (right, height)))
    return segments
