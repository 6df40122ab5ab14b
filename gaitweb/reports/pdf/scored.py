"""A score with its references, change and trend, and the rest of a test's part of a report."""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from reportlab.lib.colors import Color

from gaitweb.recordings.models import Analysis, Recording
from gaitweb.recordings.score_details import details
from gaitweb.reports.change import quantity
from gaitweb.reports.pdf import frame
from gaitweb.reports.pdf import sheet as style
from gaitweb.reports.pdf.figures import Box, draw_laps, draw_timeline, draw_trend
from gaitweb.reports.pdf.frame import BODY, GAP, LEFT, RIGHT, SMALL, WIDE
from gaitweb.reports.pdf.sheet import BOLD, INK, LEADING, MUTED, REGULAR, Sheet
from gaitweb.reports.pdf.trends import OUTLOOKS
from gaitweb.reports.plots import lay_out
from gaitweb.reports.references import Reference
from gaitweb.reports.results import Result, Standing
from gaitweb.reports.trials import score_measure
from gaitweb.wording import long_day
from processing.measures import Measure

TILE_WIDTH, TILE_HEIGHT = 104, 58
PLOT_WIDTH, PLOT_HEIGHT = 160, 78
SPACING = 2


@dataclass(frozen=True)
class Words:
    text: str
    size: float = BODY
    font: str = REGULAR
    colour: Color = INK


@dataclass(frozen=True)
class ScoreRow:
    """The figure, then the words on it, then its trend."""

    measure: Measure
    value: float
    notes: Sequence[str]  # under the figure: at most two
    words: Sequence[Words]
    result: Result | None

    @property
    def _plotted(self) -> bool:
        return bool(self.result and self.result.step)

    @property
    def _width(self) -> float:
        return WIDE - TILE_WIDTH - GAP - self._plotted * (PLOT_WIDTH + GAP)

    def height(self, sheet: Sheet) -> float:
        least = PLOT_HEIGHT if self._plotted else TILE_HEIGHT
        return max(least, height_of(sheet, self._width, self.words)) + 5

    def draw(self, sheet: Sheet, top: float) -> float:
        measure, x = self.measure, LEFT + 8
        sheet.panel(LEFT, top, TILE_WIDTH, TILE_HEIGHT, style.ACCENT_PALE)
        sheet.text(x, top + 5, measure.name, BODY, colour=MUTED)
        used = sheet.text(x, top + 15.5, f"{self.value:,.{measure.decimals}f}", 19, font=BOLD)
        sheet.text(x + 3 + used, top + 24.5, measure.unit, BODY, colour=MUTED)
        for at, note in enumerate(self.notes):
            sheet.text(x, top + 36.5 + 9 * at, note, SMALL, colour=MUTED)
        write(sheet, LEFT + TILE_WIDTH + GAP, top, self._width, self.words)
        if self.result and (plot := lay_out(self.result.trend)):
            draw_trend(sheet, Box(RIGHT - PLOT_WIDTH, top + 4, PLOT_WIDTH, PLOT_HEIGHT - 14), plot)
            if line := self.result.mean.line:
                key = f"Dashes: {line.line}".capitalize()
                sheet.text(RIGHT, top + PLOT_HEIGHT - 8, key, 6.5, colour=MUTED, anchor=1)
        return top + self.height(sheet)


def height_of(sheet: Sheet, width: float, words: Sequence[Words]) -> float:
    return sum(
        len(sheet.wrap(each.text, width, each.size, each.font)) * LEADING * each.size + SPACING
        for each in words
    )


def write(sheet: Sheet, x: float, top: float, width: float, words: Sequence[Words]) -> float:
    for each in words:
        for line in sheet.wrap(each.text, width, each.size, each.font):
            sheet.text(x, top, line, each.size, font=each.font, colour=each.colour)
            top += LEADING * each.size
        top += SPACING
    return top


def on_change(result: Result) -> Iterator[Words]:
    if (step := result.step) is None:
        yield Words("There is no like trial on an earlier day to compare with.", colour=MUTED)
        return
    ink = OUTLOOKS[step.change.outlook][0]
    yield Words(f"Since {long_day(step.since)}, {step.change.summary}", 9, BOLD, ink)
    yield Words(step.change.explanation, SMALL, colour=MUTED)


def on_references(references: Sequence[Reference]) -> Iterator[Words]:
    for each in references:
        if each.flagged:
            yield Words(str(each), 8, BOLD, style.CAUTION)
        else:
            yield Words(str(each), 8)


def likely(measure: Measure, interval: Sequence[float] | None) -> list[str]:
    if not interval:
        return []
    return ["likely " + " to ".join(f"{end:,.{measure.decimals}f}" for end in interval)]


def draw_test(
    sheet: Sheet, top: float, walk: Recording, analysis: Analysis, standing: Standing | None
) -> float:
    """A scored walk's own test."""
    found, measure = analysis.result["test_result"], score_measure(walk.test)
    top = frame.title(sheet, top, walk.get_test_display())
    notes = ["entered by hand"] if found["entered"] else []
    notes += likely(measure, found["distance_interval_m"])
    result = standing.result if standing else None
    words = [*_on_standing(standing)] if standing else []
    words.append(Words(found["basis"] or "", SMALL, colour=MUTED))
    top = ScoreRow(measure, found[measure.key], notes, words, result).draw(sheet, top)
    if told := " · ".join(f"{name}: {figure}" for name, figure in details(found)):
        top = write(sheet, LEFT, top, WIDE, [Words(told)])
    return _course_of(sheet, top + 4, found) + 6


def _on_standing(standing: Standing) -> Iterator[Words]:
    result = standing.result
    yield from on_references(standing.own.references)
    if (count := len(result.mean.trials)) > 1:
        mean = quantity(result.mean.value, result.trend.measure)
        yield Words(f"Mean of the day's {count} trials: {mean}.", font=BOLD)
    yield from on_change(result)


def _course_of(sheet: Sheet, top: float, found: Mapping[str, Any]) -> float:
    if found["laps"]:
        sheet.text(LEFT, top, "Speed of each length (m/s)", SMALL, colour=MUTED)
        draw_laps(sheet, Box(LEFT, top + 15, WIDE, 52), found["laps"])
        return top + 70
    if found["phases"]:
        draw_timeline(sheet, Box(LEFT, top, WIDE, 15), found["phases"])
        return write(sheet, LEFT, top + 19, WIDE, [Words(_phases(found), SMALL, colour=MUTED)])
    return top


def _phases(found: Mapping[str, Any]) -> str:
    """Each kind of phase with its seconds, in the order of the timeline."""
    seconds, entered = defaultdict(list), found["entered"]
    for phase in found["phases"]:
        seconds[phase["name"]].append(f"{phase['end_s'] - phase['start_s']:.1f}")
    told = [
        f"{name.replace('_', ' ').capitalize()}: {', '.join(own)}\u00a0s"
        + (" (start entered)" if name in entered else "")
        for name, own in seconds.items()
    ]
    return " · ".join([*told, "The end was entered"] if "end" in entered else told)
