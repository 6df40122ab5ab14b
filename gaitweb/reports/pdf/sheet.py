"""A4 pages with text that is drawn as it is, never parsed, and never outgrows its box."""

import unicodedata
from functools import cache
from io import BytesIO
from itertools import groupby
from pathlib import Path

from reportlab.lib.colors import Color, HexColor
from reportlab.lib.pagesizes import A4
from reportlab.lib.utils import ImageReader
from reportlab.pdfbase import pdfmetrics
from reportlab.pdfbase.ttfonts import TTFont
from reportlab.pdfgen.canvas import FILL_NON_ZERO, Canvas

from gaitweb.reports.pdf.lettering import JOINERS, Pen, Run, font_for, runs

WIDTH, HEIGHT = A4
INK, MUTED, RULE = HexColor("#17252b"), HexColor("#52636b"), HexColor("#dde4e7")
ACCENT, ACCENT_PALE = HexColor("#0b6b70"), HexColor("#e3f2f2")
CAUTION, CAUTION_PALE = HexColor("#704a00"), HexColor("#fdf2d6")
GOOD, GOOD_PALE = HexColor("#14603a"), HexColor("#e2f4e9")
BAD, BAD_PALE = HexColor("#a12020"), HexColor("#fce9e8")
GROUND, REFERENCE = HexColor("#f4f7f8"), HexColor("#b34f00")
REGULAR, BOLD = "SourceSansPro-Regular", "SourceSansPro-Semibold"
LEADING = 1.25
CUT = "… (shortened)"
OMITTED = "[…]"  # for letters that no font has


@cache
def _letters() -> frozenset[int]:
    """Load the fonts, and return the characters that both have."""
    fonts = [TTFont(name, Path(__file__).parent / f"fonts/{name}.ttf") for name in (REGULAR, BOLD)]
    for font in fonts:
        pdfmetrics.registerFont(font)
    return frozenset(fonts[0].face.charToGlyph).intersection(fonts[1].face.charToGlyph)


class Sheet:
    """Places are in points from the top left corner. Text hangs from its `top`."""

    def __init__(self, title: str) -> None:
        self._letters, self._file = _letters(), BytesIO()
        self.lacks_letters = False
        self.canvas = Canvas(self._file, A4, initialFontName=REGULAR, lang="en-GB")
        self.canvas.setTitle(title)
        self.canvas.setAuthor("gaitweb")
        self.canvas.setSubject("Gait analysis")

    def turn_page(self) -> None:
        self.canvas.showPage()

    def finish(self) -> bytes:
        self.canvas.save()
        return self._file.getvalue()

    def text(
        self,
        x: float,
        top: float,
        words: str,
        size: float,
        *,
        font: str = REGULAR,
        colour: Color = INK,
        anchor: float = 0,  # 0.5 centres it on x, and 1 ends it there
    ) -> float:
        """One line. Returns its width."""
        pieces = runs(self._printable(words), self._letters)
        widths = [_width(run, size, font) for run in pieces]
        x, y = x - anchor * sum(widths), HEIGHT - top - 0.85 * size
        self.canvas.setFont(font, size)
        self.canvas.setFillColor(colour)
        for run, width in zip(pieces, widths, strict=True):
            if run.font:
                self._outline(x, y, run, size, font)
            else:
                self.canvas.drawString(x, y, run.text)
            x += width
        return sum(widths)

    def can_print(self, words: str) -> bool:
        return all(map(self._has, _visible(words)))

    def paragraph(
        self,
        x: float,
        top: float,
        width: float,
        words: str,
        size: float,
        *,
        most_lines: int,
        font: str = REGULAR,
        colour: Color = INK,
    ) -> float:
        """Wrapped text, which says so if it had to be cut. Returns where it ends."""
        lines = self.wrap(words, width, size, font)
        if 0 < most_lines < len(lines):
            room = width - pdfmetrics.stringWidth(CUT, font, size)
            lines[most_lines - 1] = self.wrap(lines[most_lines - 1], room, size, font)[0] + CUT
        for line in lines[: max(most_lines, 0)]:
            self.text(x, top, line, size, font=font, colour=colour)
            top += LEADING * size
        return top

    def wrap(self, words: str, width: float, size: float, font: str = REGULAR) -> list[str]:
        """Breaks at spaces, and within a word only if it is wider than a line."""
        lines, line, used = [], "", 0.0
        for letter in self._printable(words):
            line, used = line + letter, used + self._width(letter, size, font)
            if used > width and len(line) > 1:
                head, _, tail = line.rpartition(" ")
                head, line = (head, tail) if head else (line[:-1], letter)
                lines.append(head)
                used = self._width(line, size, font)
        return [*lines, line] if line else lines

    def line(
        self,
        points: list[tuple[float, float]],
        colour: Color = RULE,
        width: float = 0.5,
        dash: tuple[float, ...] = (),
    ) -> None:
        path = self.canvas.beginPath()
        for at, (x, top) in enumerate(points):
            (path.lineTo if at else path.moveTo)(x, HEIGHT - top)
        self.canvas.setStrokeColor(colour)
        self.canvas.setLineWidth(width)
        self.canvas.setLineJoin(1)
        self.canvas.setDash(list(dash))
        self.canvas.drawPath(path)

    def dot(self, x: float, top: float, radius: float, colour: Color, filled: bool = True) -> None:
        self.canvas.setFillColor(colour)
        self.canvas.setStrokeColor(colour)
        self.canvas.setLineWidth(0.5)
        self.canvas.setDash([])
        self.canvas.circle(x, HEIGHT - top, radius, stroke=not filled, fill=filled)

    def panel(
        self, x: float, top: float, width: float, height: float, colour: Color, radius: float = 4
    ) -> None:
        self.canvas.setFillColor(colour)
        self.canvas.roundRect(x, HEIGHT - top - height, width, height, radius, stroke=0, fill=1)

    def picture(self, x: float, top: float, width: float, height: float, png: bytes) -> float:
        """As large as fits, from the left. Returns its width."""
        image = ImageReader(BytesIO(png))
        across, down = image.getSize()
        scale = min(width / across, height / down)
        y = HEIGHT - top - (height + scale * down) / 2
        self.canvas.drawImage(image, x, y, scale * across, scale * down, mask="auto")
        return scale * across

    def _outline(self, x: float, y: float, run: Run, size: float, font: str) -> None:
        canvas, (glyphs, width) = self.canvas, run.glyphs(size)
        for glyph, across, up in glyphs:
            path = canvas.beginPath()
            run.font.draw_glyph_with_pen(glyph, Pen(path))
            if path.getCode():
                canvas.saveState()
                scale = size / run.font.face.upem
                canvas.transform(scale, 0, 0, scale, x + across, y + up)
                canvas.drawPath(path, stroke=0, fill=1, fillMode=FILL_NON_ZERO)
                canvas.restoreState()
        # A space that stands for each letter, by which a reader can select and search the outlines.
        each = width / len(run.text)
        for at, letter in enumerate(run.text[::-1] if run.reads_leftwards else run.text):
            canvas.saveState()
            canvas.addLiteral(f"/Span <</ActualText <feff{letter.encode('utf-16-be').hex()}>>> BDC")
            space = canvas.beginText(x + at * each, y)
            space.setHorizScale(100 * each / pdfmetrics.stringWidth(" ", font, size))
            space.textOut(" ")
            canvas.drawText(space)
            canvas.addLiteral("EMC")
            canvas.restoreState()

    def _width(self, words: str, size: float, font: str) -> float:
        return sum(_width(run, size, font) for run in runs(words, self._letters))

    def _has(self, letter: str) -> bool:
        return ord(letter) in self._letters or font_for(letter) is not None

    def _printable(self, words: str) -> str:
        parts = [
            "".join(letters) if known else OMITTED
            for known, letters in groupby(_visible(words), self._has)
        ]
        self.lacks_letters |= not self.can_print(words)
        return "".join(parts)


def _visible(words: str) -> str:
    """Without control characters, and with single spaces."""
    letters: list[str] = []
    for letter in unicodedata.normalize("NFC", words):
        if letter.isspace() and letter != "\u00a0":
            letters += [] if letters[-1:] in ([], [" "]) else [" "]
        elif letter in JOINERS:  # they shape Persian and Indic words, and do nothing to ours
            letters += [letter] if letters and ord(letters[-1]) not in _letters() else []
        elif unicodedata.category(letter) not in ("Cc", "Cf"):
            letters.append(letter)
    return "".join(letters).rstrip()


def _width(run: Run, size: float, font: str) -> float:
    return run.glyphs(size)[1] if run.font else pdfmetrics.stringWidth(run.text, font, size)
