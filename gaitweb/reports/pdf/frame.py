"""What every report has: the clinic's heading, whom it is about, titles and the foot."""

from collections.abc import Sequence
from datetime import date
from typing import Any

from django.utils import timezone
from django.utils.dateformat import format as format_date

from gaitweb.accounts.models import User
from gaitweb.galleries.models import Gallery, Subject
from gaitweb.reports.models import Clinic
from gaitweb.reports.pdf import sheet as style
from gaitweb.reports.pdf.sheet import BOLD, LEADING, MUTED, Sheet
from gaitweb.wording import long_day

LEFT, WIDE = 40, style.WIDTH - 80
RIGHT = LEFT + WIDE
FOOTER_TOP = style.HEIGHT - 54
BODY, SMALL = 8.5, 7.5
GAP = 12
MOST_ALARM_LINES = 7
CLINIC_WIDTH = 340
DISCLAIMER = (
    "gaitweb is not a certified medical device. "
    "These figures support a clinician's judgement, and do not replace it."
)


def letterhead(sheet: Sheet, clinic: Clinic, name: str, day: date, gallery: Gallery) -> None:
    if clinic.name or clinic.logo:
        _clinic(sheet, clinic)
        sheet.text(RIGHT, 32, f"{name}, {long_day(day)}", 11, font=BOLD, anchor=1)
    else:
        sheet.text(LEFT, 32, name, 11, font=BOLD, colour=style.ACCENT)
        sheet.text(RIGHT, 32, long_day(day), 11, font=BOLD, anchor=1)
    if gallery.simulated:
        sheet.panel(RIGHT - 160, 15, 160, 14, style.CAUTION_PALE)
        label = "SIMULATED DATA: not a real person"
        sheet.text(RIGHT - 80, 17.5, label, 9, font=BOLD, colour=style.CAUTION, anchor=0.5)
    sheet.line([(LEFT, 49), (RIGHT, 49)], style.ACCENT, 1)


def _clinic(sheet: Sheet, clinic: Clinic) -> None:
    used = sheet.picture(LEFT, 16, 110, 29, bytes(clinic.logo)) + 8 if clinic.logo else 0
    width = CLINIC_WIDTH - used
    size = 12 if len(sheet.wrap(clinic.name, width, 12, BOLD)) == 1 else 8.5
    options: dict[str, Any] = {"most_lines": 2, "font": BOLD, "colour": style.ACCENT}
    sheet.paragraph(LEFT + used, 31 if size == 12 else 23, width, clinic.name, size, **options)


def person(sheet: Sheet, subject: Subject | None, gallery: Gallery) -> float:
    # A name is made smaller, never shorter.
    name = _name(sheet, subject)
    fits = ((18, 1), (14, 1), (11, 2), (9, 3))
    size = next((s for s, lines in fits if len(sheet.wrap(name, WIDE, s, BOLD)) <= lines), 7)
    top = sheet.paragraph(LEFT, 56, WIDE, name, size, most_lines=6, font=BOLD)
    return facts(sheet, top, [*(_about(subject) if subject else ()), gallery.name])


def facts(sheet: Sheet, top: float, found: Sequence[str]) -> float:
    words = " · ".join(filter(None, found))
    return sheet.paragraph(LEFT, top, WIDE, words, 9, most_lines=1, colour=MUTED)


def _name(sheet: Sheet, subject: Subject | None) -> str:
    if subject is None:
        return "Walker not named"
    code = subject.code if sheet.can_print(subject.code) else f"Subject {subject.pk}"
    if not sheet.can_print(subject.name):
        return f"{code} (name left out: the server has no font for it)"
    return f"{code} · {subject.name}" if subject.name else code


def _about(subject: Subject) -> list[str]:
    side = subject.get_affected_side_display().lower()
    return [
        f"Born {subject.birth_year}" if subject.birth_year else "",
        subject.get_sex_display(),
        f"{subject.height_m:.2f} m tall" if subject.height_m else "Height not given",
        f"Leg {subject.leg_length_m:.2f} m" if subject.leg_length_m else "",
        f"Condition: {subject.get_condition_display()}" if subject.condition else "",
        f"Affected side: {side}" if side else "",
    ]


def alarm(sheet: Sheet, top: float, found: Sequence[str]) -> float:
    if not found:
        return top
    words, width = "Caution: " + " ".join(found), WIDE - 16
    lines = min(len(sheet.wrap(words, width, BODY, BOLD)), MOST_ALARM_LINES)
    sheet.panel(LEFT, top, WIDE, lines * LEADING * BODY + 10, style.BAD_PALE)
    options: dict[str, Any] = {"most_lines": lines, "font": BOLD, "colour": style.BAD}
    return sheet.paragraph(LEFT + 8, top + 5.5, width, words, BODY, **options) + 11


def title(sheet: Sheet, top: float, words: str, more: str = "") -> float:
    used = sheet.text(LEFT, top, words, 10.5, font=BOLD, colour=style.ACCENT) + 6
    if more:
        used += sheet.text(LEFT + used, top + 1.7, more, BODY, colour=MUTED) + 6
    sheet.line([(LEFT + used, top + 6), (RIGHT, top + 6)])
    return top + 16


def footer(sheet: Sheet, origin: str, user: User) -> None:
    sheet.line([(LEFT, FOOTER_TOP), (RIGHT, FOOTER_TOP)])
    sheet.text(LEFT, FOOTER_TOP + 5, DISCLAIMER, SMALL, font=BOLD)
    words = (
        f"{origin} Made on {format_date(timezone.localtime(), 'j F Y, H:i T')} by {user.username}."
    )
    top = sheet.paragraph(LEFT, FOOTER_TOP + 15, WIDE, words, 7, most_lines=1, colour=MUTED)
    if sheet.lacks_letters:
        sheet.text(
            LEFT, top, f"{style.OMITTED} stands for letters that the server has no font for.", 7
        )
