"""What goes where on a walk's report. Users' text has a set number of lines, so it is one page."""

import math
from collections.abc import Iterator, Mapping, Sequence
from typing import Any

from gaitweb.accounts.models import User
from gaitweb.recordings import scores
from gaitweb.recordings.models import Analysis, Recording
from gaitweb.recordings.presentation import HEADLINE, Reading, calibrating_walks, legs, readings
from gaitweb.reports.change import quantity
from gaitweb.reports.kinds import Kind
from gaitweb.reports.models import Clinic
from gaitweb.reports.pdf import cautions, frame
from gaitweb.reports.pdf import sheet as style
from gaitweb.reports.pdf.figures import Box, draw_signal, draw_stride
from gaitweb.reports.pdf.frame import BODY, FOOTER_TOP, GAP, LEFT, RIGHT, SMALL, WIDE
from gaitweb.reports.pdf.scored import draw_test, likely
from gaitweb.reports.pdf.sheet import BOLD, LEADING, MUTED, Sheet
from gaitweb.reports.pdf.trends import draw_progress
from gaitweb.reports.progress import Series
from gaitweb.reports.results import standing_in
from gaitweb.wording import long_day

SIGNALS_HEIGHT, ROW_HEIGHT = 99, 10.5
LEAST_BELOW = 55  # for cautions and notes. On a crowded page the signal's plot gives way to them.
FILINGS = {
    "consistent": "This walk is like this subject's enrolled walks.",
    "doubtful": "This walk is not much like this subject's enrolled walks. Recovery can do that.",
    "fits_another": "This walk fits another subject better.",
}


def draw_report(
    walk: Recording,
    analysis: Analysis,
    series: Series | None,
    user: User,
    clinic: Clinic,
    outside: bool,
) -> bytes:
    who = walk.subject.code if walk.subject else "unnamed walker"
    sheet = Sheet(f"Gait report: {who}, {long_day(walk.walked_on)}")
    frame.letterhead(sheet, clinic, "Gait report", walk.walked_on, walk.gallery)
    top = frame.facts(sheet, frame.person(sheet, walk.subject, walk.gallery), _about_walk(walk)) + 7
    grave = cautions.grave(walk, analysis.result, series)
    top = frame.alarm(sheet, top, list(map(cautions.for_outside, grave)) if outside else grave)
    if (score := scores.score_of(walk)) and score.value is not None:
        top = draw_test(sheet, top, walk, analysis, standing_in(series, walk) if series else None)
        if analysis.step_count and not Kind.of(walk).from_a_chair:
            top = _gait(sheet, frame.title(sheet, top, "Gait"), walk, analysis, None, outside)
    else:
        top = _gait(sheet, top, walk, analysis, series, outside)
    bottom = FOOTER_TOP - (15 if not outside and _identification(sheet, walk) else 8)
    lesser = cautions.lesser(walk, analysis.result)
    _remarks(sheet, top, bottom, lesser, "" if outside else walk.notes)
    origin = f"Walk {walk.pk}, revision {walk.revision}, method version {analysis.version}."
    frame.footer(sheet, origin, user)
    return sheet.finish()


def _gait(
    sheet: Sheet,
    top: float,
    walk: Recording,
    analysis: Analysis,
    series: Series | None,
    outside: bool,
) -> float:
    found = readings(analysis.result)
    top = _headline(sheet, top, walk, found, analysis.result)
    if series:
        top = draw_progress(sheet, top, series)
    others = list(_others(found))
    fits = top + SIGNALS_HEIGHT + _rows(others) * ROW_HEIGHT + LEAST_BELOW < FOOTER_TOP
    if fits and not outside:  # a typical stride is what one matcher compares
        top = _signals(sheet, top, analysis)
    return _other_measures(sheet, top, others)


def _about_walk(walk: Recording) -> list[str]:
    facts = [Kind.of(walk).label]
    if walk.trim_start_s or walk.trim_end_s:
        end = f"{walk.trim_end_s:g} s" if walk.trim_end_s else "the end"
        facts.append(f"Trimmed from {walk.trim_start_s or 0:g} s to {end}")
    return facts


def _headline(
    sheet: Sheet,
    top: float,
    walk: Recording,
    found: Mapping[str, Reading],
    result: Mapping[str, Any],
) -> float:
    width = (WIDE - 6 * (len(HEADLINE) - 1)) / len(HEADLINE)
    for at, key in enumerate(HEADLINE):
        x, reading, measure = LEFT + at * (width + 6), found[key], found[key].measure
        sheet.panel(x, top, width, 50, style.GROUND if at else style.ACCENT_PALE)
        sheet.text(x + 8, top + 6, measure.name, BODY, colour=MUTED)
        if reading.value is None:
            sheet.text(x + 8, top + 22, "Not measured", 10)
            continue
        used = sheet.text(x + 8, top + 17, f"{reading.value:,.{measure.decimals}f}", 19, font=BOLD)
        sheet.text(x + 11 + used, top + 26, measure.unit, BODY, colour=MUTED)
        if told := likely(measure, reading.interval):
            sheet.text(x + 8, top + 38, told[0], SMALL, colour=MUTED)
        elif key == "step_count" and walk.known_steps and "detected_step_count" in result:
            sheet.text(x + 8, top + 38, "as counted", SMALL, colour=MUTED)
    top += 55
    if course := result["course"]:
        speed = quantity(course["speed_m_s"], found["speed_m_s"].measure)
        step = quantity(course["step_length_m"], found["step_length_m"].measure)
        timed = (
            f"Timed over the measured {course['distance_m']:,.1f} m, starts and turns included: "
            f"speed {speed}, step length {step}."
        )
        top = sheet.paragraph(LEFT, top, WIDE, timed, BODY, most_lines=1, font=BOLD)
    sources = "; ".join(
        f"{other.known_distance_m or 0:g} m on {long_day(other.walked_on)}"
        for other in calibrating_walks(walk, result)
    )
    basis = (
        f"{result['length_basis']} {sources and f'Measured: {sources}.'} "
        "“Likely” ranges are meant to hold the true value 19 times in 20."
    )
    return sheet.paragraph(LEFT, top, WIDE, basis, SMALL, most_lines=3, colour=MUTED) + 8


def _signals(sheet: Sheet, top: float, analysis: Analysis) -> float:
    top = frame.title(sheet, top, "This walk")
    width = 0.7 * WIDE
    caption = "Up-and-down acceleration (m/s²) in the middle of the walk, with a dot at each step"
    sheet.text(LEFT, top, caption, SMALL, colour=MUTED)
    draw_signal(sheet, Box(LEFT, top + 15, width, 62), analysis.trace, analysis.result)
    if characteristics := analysis.result["characteristics"]:
        x = LEFT + width + GAP
        sheet.text(x, top, "A typical stride", SMALL, colour=MUTED)
        draw_stride(sheet, Box(x, top + 15, RIGHT - x, 62), characteristics["curve"])
    return top + 83


def _others(found: Mapping[str, Reading]) -> Iterator[tuple[str, str]]:
    """The name and figure of each measure beyond the headline. Two legs share a line."""
    paired = {each.measure.key: pair for pair in legs(found) for each in (pair.left, pair.right)}
    for key, reading in found.items():
        if reading.value is None or key in HEADLINE:
            continue
        measure, pair = reading.measure, paired.get(key)
        doubt, figure = " *" if measure.less_certain else "", quantity(reading.value, measure)
        if pair is None:
            yield measure.name + doubt, figure
        elif reading is pair.right:
            left = f"{pair.left.value:.{measure.decimals}f}"
            yield f"{pair.name}, left / right{doubt}", f"{left} / {figure}"


def _rows(others: Sequence[tuple[str, str]]) -> int:
    return math.ceil(len(others) / 3)


def _other_measures(sheet: Sheet, top: float, others: Sequence[tuple[str, str]]) -> float:
    rows, width, height = _rows(others), (WIDE - 4 * GAP) / 3, ROW_HEIGHT
    for at, (name, figure) in enumerate(others):
        x, row_top = LEFT + at // rows * (width + 2 * GAP), top + at % rows * height
        sheet.text(x, row_top, name, 8)
        sheet.text(x + width, row_top, figure, 8, font=BOLD, anchor=1)
        sheet.line([(x, row_top + height - 1.5), (x + width, row_top + height - 1.5)])
    top += rows * height + 1
    doubt = "* Less certain: one sensor measures these less well, and they need many strides."
    return sheet.paragraph(LEFT, top, WIDE, doubt, 7, most_lines=1, colour=MUTED) + 7


def _identification(sheet: Sheet, walk: Recording) -> bool:
    """Last on the page, and naming nobody. Returns whether there is any."""
    if not (hasattr(walk, "checked") and (words := FILINGS.get(walk.checked.filing))):
        return False
    if walk.walker_confirmed:
        words = "A clinician confirmed that this walk is this subject's."
    words = f"Identification, a suggestion and not proof: {words}"
    sheet.text(LEFT, FOOTER_TOP - 12, words, SMALL, colour=MUTED)
    return True


def _remarks(sheet: Sheet, top: float, bottom: float, lesser: Sequence[str], notes: str) -> None:
    """The lesser cautions and the notes share what is left of the page."""
    notes = " / ".join(line for line in notes.splitlines() if line.strip())
    room = int((bottom - top) / (LEADING * 8))
    if lesser:
        for_notes = min(len(sheet.wrap(f"Notes: {notes}", WIDE, 8)), room // 2) if notes else 0
        words, lines = "Caution: " + " ".join(lesser), room - for_notes
        end = sheet.paragraph(LEFT, top, WIDE, words, 8, most_lines=lines, colour=style.CAUTION)
        room, top = room - round((end - top) / (LEADING * 8)), end + 3
    if notes:
        sheet.paragraph(LEFT, top, WIDE, f"Notes: {notes}", 8, most_lines=room)
