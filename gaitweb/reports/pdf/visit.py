"""A visit's report. It takes as many pages as its tests need."""

from collections.abc import Iterator
from textwrap import shorten

from gaitweb.accounts.models import User
from gaitweb.reports.change import quantity
from gaitweb.reports.models import Clinic
from gaitweb.reports.pdf import frame, scored
from gaitweb.reports.pdf import sheet as style
from gaitweb.reports.pdf.cautions import for_outside
from gaitweb.reports.pdf.frame import FOOTER_TOP, LEFT, SMALL, WIDE
from gaitweb.reports.pdf.scored import ScoreRow, Words
from gaitweb.reports.pdf.sheet import MUTED, Sheet
from gaitweb.reports.visits import Section, Visit
from gaitweb.wording import long_day

KEY = (
    "In the plots, dots are each day's mean, rings its trials, and bars the likely range. "
    "Thresholds are published ones, and no diagnosis."
)


class Pages:
    """Fills pages from the top, each under the same heading."""

    def __init__(self, visit: Visit, user: User, clinic: Clinic) -> None:
        self.visit, self.user, self.clinic, self.number = visit, user, clinic, 1
        self.sheet = Sheet(f"Visit report: {visit.subject.code}, {long_day(visit.day)}")
        self.top = self._heading()

    def make_room(self, height: float) -> None:
        if self.top + height > FOOTER_TOP - 4:
            self._foot()
            self.sheet.turn_page()
            self.number, self.top = self.number + 1, self._heading()

    def write(self, words: Words) -> None:
        self.make_room(scored.height_of(self.sheet, WIDE, [words]))
        self.top = scored.write(self.sheet, LEFT, self.top, WIDE, [words])

    def finish(self) -> bytes:
        self._foot()
        return self.sheet.finish()

    def _heading(self) -> float:
        subject, clinic = self.visit.subject, self.clinic
        frame.letterhead(self.sheet, clinic, "Visit report", self.visit.day, subject.gallery)
        return frame.person(self.sheet, subject, subject.gallery) + 9

    def _foot(self) -> None:
        frame.footer(self.sheet, f"Page {self.number}.", self.user)


def draw_visit(visit: Visit, user: User, clinic: Clinic, outside: bool) -> bytes:
    pages = Pages(visit, user, clinic)
    for section in visit.sections:
        kind, row = section.result.kind, _row(section)
        pages.make_room(row.height(pages.sheet) + 40)  # with its title and first trial
        pages.top = frame.title(pages.sheet, pages.top, kind.title, kind.conditions)
        pages.top = row.draw(pages.sheet, pages.top)
        for words in _trials(section, outside):
            pages.write(words)
        pages.top += 8
    if visit.uncounted:
        pages.make_room(50)
        pages.top = frame.title(pages.sheet, pages.top, "Recorded, but not counted")
        for each in visit.uncounted:
            reason = for_outside(each.reason) if outside else each.reason
            pages.write(Words(f"{each.walk.get_test_display()}: {reason}", 8))
        pages.top += 8
    if any(section.result.step for section in visit.sections):
        pages.write(Words(KEY, 7, colour=MUTED))
    return pages.finish()


def _row(section: Section) -> ScoreRow:
    result = section.result
    mean, measure = result.mean, result.trend.measure
    notes = [mean.made_of] if mean.made_of else []
    notes += scored.likely(measure, mean.likely)
    words = [*scored.on_change(result), *scored.on_references(mean.references)]
    return ScoreRow(measure, mean.value, notes, words, result)


def _trials(section: Section, outside: bool) -> Iterator[Words]:
    measure = section.result.trend.measure
    for number, entry in enumerate(section.entries, start=1):
        own = quantity(entry.value, measure) + (" (entered)" if entry.trial.entered else "")
        parts = [f"Trial {number}: {own}", *(f"{name}: {figure}" for name, figure in entry.details)]
        parts.append(f"Revision {entry.walk.revision}")
        yield Words(" · ".join(parts), SMALL)
        if entry.walk.notes and not outside:
            yield Words(f"Notes: {shorten(entry.walk.notes, 400, placeholder=style.CUT)}", SMALL)
    for words in section.cautions:
        told = for_outside(words) if outside else words
        yield Words(f"Caution: {told}", SMALL, colour=style.CAUTION)
