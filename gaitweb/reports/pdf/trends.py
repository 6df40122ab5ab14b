"""The report's part on like visits."""

from gaitweb.reports.change import quantity
from gaitweb.reports.pdf import frame
from gaitweb.reports.pdf import sheet as style
from gaitweb.reports.pdf.figures import Box, draw_trend
from gaitweb.reports.pdf.frame import BODY, GAP, LEFT, SMALL, WIDE
from gaitweb.reports.pdf.sheet import BOLD, MUTED, Sheet
from gaitweb.reports.plots import lay_out
from gaitweb.reports.progress import Series
from gaitweb.reports.trend import Step, Trend
from gaitweb.wording import long_day

OUTLOOKS = {
    "better": (style.GOOD, style.GOOD_PALE),
    "worse": (style.BAD, style.BAD_PALE),
    "": (style.INK, style.GROUND),
}


def draw_progress(sheet: Sheet, top: float, series: Series) -> float:
    visits = len(series.visits)
    if visits > 1:
        title = f"Over {visits} visits, like with like"
    else:
        title = "The only visit that counts" if series.left_out else "First visit of its kind"
    if count := len(series.left_out):
        title += f" ({count} like walk{' is' if count == 1 else 's are'} left out)"
    top = frame.title(sheet, top, title)
    width, steps = (WIDE - 2 * GAP) / 2, series.speed.steps
    for at, step in enumerate(steps):
        room = width if len(steps) > 1 else WIDE
        _change(sheet, Box(LEFT + at * (width + 2 * GAP), top, room, 47), step)
    top += 52 if steps else 0
    top = sheet.paragraph(LEFT, top, WIDE, series.reference_note, BODY, most_lines=2) + 7
    if visits == 1:
        return _days_means(sheet, top, series) if len(series.trials) > 1 else top

    for at, trend in enumerate(series.trends):
        _trend(sheet, Box(LEFT + at % 2 * (width + 2 * GAP), top + at // 2 * 98, width, 92), trend)
    symmetry = series.trends[-1].measure
    key = (
        "Dots are each day's mean, rings its trials, bars the likely range, and dashes the "
        f"reference. {series.basis} {series.retest_note} {symmetry.name}: {symmetry.meaning}"
    )
    return sheet.paragraph(LEFT, top + 194, WIDE, key, 7, most_lines=3, colour=MUTED) + 8


def _days_means(sheet: Sheet, top: float, series: Series) -> float:
    means = ", ".join(
        f"{trend.measure.name.lower()} {quantity(trend.latest.value, trend.measure)}"
        for trend in series.trends
        if trend.latest
    )
    words = f"Mean of the day's {len(series.trials)} trials: {means}."
    return sheet.paragraph(LEFT, top, WIDE, words, BODY, most_lines=2) + 7


def _change(sheet: Sheet, box: Box, step: Step) -> None:
    change, x = step.change, box.x + 8
    ink, ground = OUTLOOKS[change.outlook]
    sheet.panel(box.x, box.top, box.width, box.height, ground)
    sheet.text(x, box.top + 4, f"Speed since {long_day(step.since)}", SMALL, colour=MUTED)
    sheet.text(x, box.top + 13.5, change.summary, 10, font=BOLD, colour=ink)
    sheet.paragraph(x, box.top + 26, box.width - 16, change.explanation, SMALL, most_lines=2)


def _trend(sheet: Sheet, box: Box, trend: Trend) -> None:
    measure = trend.measure
    unit = f" ({measure.unit})" if measure.unit else ""
    doubt = " *" if measure.less_certain else ""
    sheet.text(box.x, box.top, measure.name + unit + doubt, BODY, font=BOLD)
    if (plot := lay_out(trend)) is None:
        only = trend.latest
        reason = trend.reason or ""
        if only:
            reason = f"{quantity(only.value, measure)}, measured only on {long_day(only.day)}."
        sheet.paragraph(box.x, box.top + 15, box.width, reason, BODY, most_lines=4, colour=MUTED)
        return
    for step in trend.steps[:1]:
        words = f"{step.change.amount} in all: {step.change.label.lower()}".rstrip(": ")
        ink = OUTLOOKS[step.change.outlook][0]
        sheet.text(box.x + box.width, box.top + 1, words, 7, colour=ink, anchor=1)
    draw_trend(sheet, Box(box.x, box.top + 16, box.width, box.height - 16), plot)
