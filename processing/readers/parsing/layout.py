"""Find the delimiter, the preamble, the header and the first row of data in a text table."""

import re
from collections.abc import Sequence
from dataclasses import dataclass

from processing.readers.parsing.cells import SPACES, is_number, split
from processing.readers.parsing.dates import is_clock_text
from processing.readers.vocabulary import is_unit, parse_name

DELIMITERS = ("\t", ";", ",", "|", SPACES)  # the first wins a tie
MAX_COLUMNS = 2000
_AXES = 3
_PROBED_LINES = 5
_MAX_HEADER_ROWS = 4
_COMMENT_MARK = re.compile(r"^\s*(#+|//|%)\s*(?=[^\s,;|])")
_NO_LABEL = re.compile(r"(?i)[\W_]*(nan|null|none|n/?a|inf(inity)?)?[\W_]*")


@dataclass(frozen=True)
class Layout:
    delimiter: str
    preamble: str
    header: tuple[str, ...]  # empty if there is none; a units row is merged in, in brackets
    first_data_line: int


def find_layout(lines: Sequence[str]) -> Layout:
    filled = [index for index, line in enumerate(lines) if line.strip(' \t,;|"')]
    # The later lines are past any preamble, but hold few values if the first columns end early.
    for part in (filled[len(filled) // 2 :], filled[len(filled) // 8 : len(filled) // 4]):
        probed = [lines[i] for i in part[:: len(part) // _PROBED_LINES + 1] + part[-3:]]
        delimiter, values = _delimiter(probed)
        if values >= _AXES:
            break
    if values < _AXES or (len(filled) == 2 and delimiter not in lines[filled[0]]):
        return _layout_of_words(lines, filled)
    start = _first_data(lines, filled, delimiter, values)
    width = len(_trimmed(split(lines[filled[start]], delimiter)))
    header, header_line = _header(lines, filled[:start], delimiter, width)
    preamble = "\n".join(lines[: header_line if header else filled[start]])
    return Layout(delimiter, preamble, header, filled[start])


def _delimiter(lines: list[str]) -> tuple[str, int]:
    """The delimiter that gives the median line the most values, and how many."""
    scores = [
        (
            delimiter,
            sorted(_count_values(split(line, delimiter)) for line in lines)[len(lines) // 2],
        )
        for delimiter in DELIMITERS
        if any(delimiter in line for line in lines)
    ]
    return max(scores, key=lambda score: score[1], default=(",", 0))


def _layout_of_words(lines: Sequence[str], filled: list[int]) -> Layout:
    """A table with few numbers, such as an export's metadata: its first line is its header."""
    filled = [i for i in filled if not lines[i].lower().lstrip('"').startswith("sep=")]
    if not filled:
        return Layout(",", "", (), len(lines))
    line = lines[filled[0]]
    delimiter = max(DELIMITERS[:-1], key=line.count)
    return Layout(delimiter, "", tuple(split(line, delimiter)[:MAX_COLUMNS]), filled[0] + 1)


def _first_data(lines: Sequence[str], filled: list[int], delimiter: str, usual: int) -> int:
    """Where in `filled` rows of values begin. One line of numbers in a preamble is not enough."""

    def is_data(position: int) -> bool:
        cells = split(lines[filled[position]], delimiter)
        values = _count_values(cells)
        enough = values >= _AXES and (values >= usual / 2 or values >= _count_labels(cells))
        return enough and (len(cells) - values < _AXES or not _names_axes(cells))

    def is_followed(position: int) -> bool:
        following = range(position + 1, min(position + 4, len(filled)))
        if not following or is_data(following[0]):
            return True
        cells = split(lines[filled[following[0]]], delimiter)
        return _count_labels(cells) < _AXES and any(map(is_data, following))

    return next((p for p in range(len(filled)) if is_data(p) and is_followed(p)), len(filled) - 1)


def _header(
    lines: Sequence[str], before: list[int], delimiter: str, width: int
) -> tuple[tuple[str, ...], int]:
    """The column names, joined from the rows of labels above the data, and their first line."""
    rows: list[list[str]] = []
    first_line = 0
    for index in reversed(before):
        line = _COMMENT_MARK.sub("", lines[index])
        cells = _trimmed(split(line, delimiter))[:MAX_COLUMNS]
        labels = _count_labels(cells)
        fits = labels >= _AXES and labels > _count_values(cells) and len(cells) >= width / 2
        named = [row for row in rows if not _is_units_row(row)]
        fits = fits or (not named and _names_axes(cells))
        if named and not (fits and len(cells) == len(named[0]) and _has_twins(named)):
            break
        if fits or (not rows and _is_units_row(cells)):
            rows.insert(0, cells)
            first_line = index
    if all(map(_is_units_row, rows)) or len(rows) > _MAX_HEADER_ROWS:
        rows = [row for row in rows[-1:] if not _is_units_row(row)]
    names = [""] * max(map(len, rows), default=0)
    for row in rows:
        units = _is_units_row(row)
        for column, cell in enumerate(row):
            if units and _NO_LABEL.fullmatch(cell[:40]):
                continue
            names[column] += f" ({cell})" if units and cell[:1] not in "([" else f" {cell}"
    return tuple(name.strip() for name in names), first_line


def _names_axes(cells: list[str]) -> bool:
    """Whether a line names x, y and z: then it is a header, whatever stray cells it has too."""
    names = (parse_name(cell) for cell in cells[:MAX_COLUMNS] if not is_number(cell))
    return len({name.axis for name in names} - {None}) == _AXES


def _has_twins(rows: list[list[str]]) -> bool:
    """Whether some columns still share a name, so that the row above may tell them apart."""
    return len(set(zip(*rows, strict=True))) < len(rows[0])


def _is_units_row(cells: list[str]) -> bool:
    units = sum(is_unit(cell) for cell in cells)
    return units >= _AXES or (units > 0 and units >= _count_labels(cells))


def _count_values(cells: list[str]) -> int:
    return sum(is_number(cell) or is_clock_text(cell) for cell in cells[:MAX_COLUMNS])


def _count_labels(cells: list[str]) -> int:
    return sum(
        not (is_number(cell) or _NO_LABEL.fullmatch(cell[:40]) or is_clock_text(cell))
        for cell in cells[:MAX_COLUMNS]
    )


def _trimmed(cells: list[str]) -> list[str]:
    while cells and not cells[-1]:
        cells.pop()
    return cells
