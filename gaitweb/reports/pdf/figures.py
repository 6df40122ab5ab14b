"""The report's plots."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from reportlab.lib.colors import white

from gaitweb.reports.pdf.sheet import ACCENT, INK, MUTED, REFERENCE, RULE, Sheet
from gaitweb.reports.plots import Place, Plot, Tick, axis_levels

LABEL_SIZE = 6.5
LABELS_LEFT, LABELS_BELOW = 17, 11
EXCERPT_S = 12
# By the first word of a phase's name: its ground, and its figure.
PHASE_COLOURS = {"walk": (RULE, INK), "turn": (REFERENCE, white), "sit": (MUTED, white)}


@dataclass(frozen=True)
class Box:
    """The room for a plot with its labels."""

    x: float
    top: float
    width: float
    height: float

    def at(self, place: Place) -> tuple[float, float]:
        return (
            self.x + LABELS_LEFT + place[0] * (self.width - LABELS_LEFT),
            self.top + (1 - place[1]) * (self.height - LABELS_BELOW),
        )


def draw_trend(sheet: Sheet, box: Box, plot: Plot) -> None:
    _axes(sheet, box, plot.x_ticks, plot.y_ticks)
    for segment in plot.reference:
        sheet.line([box.at(end) for end in segment], REFERENCE, 0.9, (3, 2))
    for segment in plot.bars:
        sheet.line([box.at(end) for end in segment], ACCENT.clone(alpha=0.3), 3)
    for segment in plot.line:
        sheet.line([box.at(end) for end in segment], ACCENT, 1.1)
    for place in plot.trials:
        sheet.dot(*box.at(place), 1.5, INK, filled=False)
    for place in plot.visits:
        sheet.dot(*box.at(place), 2.2 if plot.labels else 1.2, ACCENT)


def draw_laps(sheet: Sheet, box: Box, laps: Sequence[Mapping[str, float]]) -> None:
    """A level line for each, as long as it took."""
    levels = axis_levels(0, max(lap["speed_m_s"] for lap in laps), least_span=0.5)
    start_s, span_s = laps[0]["start_s"], laps[-1]["end_s"] - laps[0]["start_s"]
    seconds = range(0, int(0.97 * span_s), 20 if span_s < 180 else 60)
    y_ticks = [(level / levels[-1], f"{level:.1f}") for level in levels[:: len(levels) // 3]]
    _axes(sheet, box, [(s / span_s, f"{s} s") for s in seconds], y_ticks)
    for lap in laps:
        height = lap["speed_m_s"] / levels[-1]
        (left, top), (right, _) = (
            box.at(((lap[end] - start_s) / span_s, height)) for end in ("start_s", "end_s")
        )
        sheet.line([(left + 1, top), (right - 1, top)], ACCENT, 2.2)


def draw_timeline(sheet: Sheet, box: Box, phases: Sequence[Mapping[str, Any]]) -> None:
    """A block for each phase, with its seconds where they fit."""
    start_s, span_s = phases[0]["start_s"], phases[-1]["end_s"] - phases[0]["start_s"]
    for phase in phases:
        seconds = phase["end_s"] - phase["start_s"]
        x = box.x + box.width * (phase["start_s"] - start_s) / span_s
        width = max(box.width * seconds / span_s - 1, 0.5)
        ground, ink = PHASE_COLOURS.get(phase["name"].partition("_")[0], (ACCENT, white))
        sheet.panel(x, box.top, width, box.height, ground, radius=0)
        if width > 13:
            sheet.text(x + width / 2, box.top + 4, f"{seconds:.1f}", 7, colour=ink, anchor=0.5)


def draw_signal(
    sheet: Sheet, box: Box, trace: Sequence[Mapping[str, Any]], result: Mapping[str, Any]
) -> None:
    """The middle of the longest bout, short enough to tell its steps apart."""
    bout = max(result["bouts"], key=lambda each: each["step_count"])
    middle_s = (bout["start_s"] + bout["end_s"]) / 2
    stretch = next((s for s in reversed(trace) if s["start_s"] <= middle_s), trace[0])
    values = np.array(stretch["values"])
    time_s = stretch["start_s"] + np.arange(len(values)) / stretch["rate_hz"]
    shown = np.abs(time_s - middle_s) <= EXCERPT_S / 2
    if shown.sum() < 2:
        return
    time_s, values = time_s[shown], values[shown]
    start_s, span_s = time_s[0], time_s[-1] - time_s[0]
    seconds = range(2 * int(np.ceil(start_s / 2)), int(time_s[-1] - 0.3) + 1, 2)
    heights = _curve(sheet, box, values, [((s - start_s) / span_s, f"{s} s") for s in seconds])
    for step_s in result["steps"]["time_s"]:
        if start_s <= step_s <= time_s[-1]:
            place = (step_s - start_s) / span_s, float(np.interp(step_s, time_s, heights))
            sheet.dot(*box.at(place), 1.6, REFERENCE)


def draw_stride(sheet: Sheet, box: Box, curve: Sequence[float]) -> None:
    ticks = [(share / 100, f"{share} %") for share in (0, 25, 50, 75)]
    _curve(sheet, box, np.array([*curve, curve[0]]), ticks)


def _curve(sheet: Sheet, box: Box, values: np.ndarray, x_ticks: Sequence[Tick]) -> np.ndarray:
    """Draws evenly spaced values, and returns their heights in the box."""
    levels = axis_levels(float(values.min()), float(values.max()), least_span=1)
    low, span = levels[0], levels[-1] - levels[0]
    y_ticks = [((level - low) / span, f"{level:g}".replace("-", "−")) for level in levels]
    _axes(sheet, box, x_ticks, y_ticks)
    heights = (values - low) / span
    places = zip(np.linspace(0, 1, len(values)).tolist(), heights.tolist(), strict=True)
    sheet.line([box.at(place) for place in places], ACCENT, 0.8)
    return heights


def _axes(sheet: Sheet, box: Box, x_ticks: Sequence[Tick], y_ticks: Sequence[Tick]) -> None:
    for share, label in y_ticks:
        (left, top), right = box.at((0, share)), box.at((1, share))
        sheet.line([(left, top), right])
        sheet.text(left - 3, top - 3.5, label, LABEL_SIZE, colour=MUTED, anchor=1)
    for share, label in x_ticks:
        x, top = box.at((share, 0))
        sheet.text(x, top + 3, label, LABEL_SIZE, colour=MUTED, anchor=0.5)
