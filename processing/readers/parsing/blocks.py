"""Parse a block of lines into columns, by the quickest means that reads it right.

Polars is the fastest, but takes a quarter of a second to import. Until that pays, a block of bare
numbers is read as a JSON list, in a third of the time that NumPy takes for any clean block. The
others go cell by cell.
"""

import struct
import sys
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np
import orjson
from numpy.typing import NDArray

from processing.readers.limits import MEGABYTE
from processing.readers.parsing import cells

POLARS_AFTER_BYTES = 4 * MEGABYTE
_POLARS_ADDRESS_SPACE_BYTES = 16 * 1024 * MEGABYTE
_WIDEST = 3  # times the columns wanted; NumPy skips the others, and JSON cannot
_TEXT = "S64"


@dataclass(frozen=True)
class Request:
    delimiter: str
    decimals: Mapping[int, str]  # the decimal mark of each column of numbers
    texts: tuple[int, ...]


def parse_block(block: bytes, request: Request, read_bytes: int) -> dict[int, NDArray[Any]]:
    """`read_bytes` is how much of the table has come so far."""
    if block.isspace():
        return {}
    if (plain := _with_decimal_points(block, request)) is not None:
        large = read_bytes > POLARS_AFTER_BYTES
        if large and (columns := _by_polars(plain, request)):
            return columns
        try:
            return _as_json(plain, request) or _by_numpy(plain, request)
        except ValueError:
            pass
    return _cell_by_cell(block, request)


def _with_decimal_points(block: bytes, request: Request) -> bytes | None:
    if b'"' in block and any(line.count(b'"') % 2 for line in block.split(b"\n")):
        return None  # a stray quote would swallow the lines after it
    if not block.isascii():
        block = block.replace("−".encode(), b"-")
    if "," not in request.decimals.values():
        return block
    if request.delimiter == "," or b"." in block:
        return None
    return block.replace(b",", b".")


def _as_json(block: bytes, request: Request) -> dict[int, NDArray[Any]] | None:
    if request.texts or not request.decimals or request.delimiter == cells.SPACES:
        return None
    delimiter = request.delimiter.encode()
    gaps = block.translate(None, b"0123456789+-.eE")
    width = gaps.find(b"\n") + 1
    if not max(request.decimals) < width <= _WIDEST * len(request.decimals):
        return None
    if gaps != (delimiter * (width - 1) + b"\n") * (len(gaps) // width) or block[-1:] != b"\n":
        return None
    listed = block[:-1].translate(bytes.maketrans(delimiter + b"\n", b",,"))
    try:
        numbers = orjson.loads(b"[%b]" % listed)
    except orjson.JSONDecodeError:  # JSON has no .5, +1 or 007
        return None
    # Packing a list takes a third of the time that np.array does.
    values = np.frombuffer(struct.Struct(f"{len(numbers)}d").pack(*numbers)).reshape(-1, width)
    return {column: values[:, column] for column in request.decimals}


def _by_numpy(block: bytes, request: Request) -> dict[int, NDArray[Any]]:
    def load(columns: list[int], kind: Any) -> dict[int, NDArray[Any]]:
        if not columns:
            return {}
        values = np.loadtxt(
            lines,
            kind,
            comments=None,
            delimiter=None if request.delimiter == cells.SPACES else request.delimiter,
            usecols=columns,
            ndmin=2,
            encoding="latin-1",
            quotechar='"',
        )
        return dict(zip(columns, values.T, strict=True))

    lines = block.decode("latin-1").split("\n")
    if not any(map(str.strip, lines)):
        return {}
    numbers = load(list(request.decimals), float)
    return numbers | {c: _narrowed(texts) for c, texts in load(list(request.texts), _TEXT).items()}


def _by_polars(block: bytes, request: Request) -> dict[int, NDArray[Any]] | None:
    if request.texts or request.delimiter == cells.SPACES or b'"' in block or _memory_is_capped():
        return None
    import polars as pl

    columns = sorted(request.decimals)
    width = block[: block.find(b"\n")].count(request.delimiter.encode()) + 1
    if width <= columns[-1] or block.startswith(b"\n"):
        return None
    try:
        frame = pl.read_csv(
            block,
            has_header=False,
            separator=request.delimiter,
            quote_char=None,
            columns=columns,
            schema={
                str(c): pl.Float64 if c in request.decimals else pl.String for c in range(width)
            },
        )
    except pl.exceptions.PolarsError:
        return None
    if any(series.has_nulls() for series in frame):  # empty rows would count as samples
        frame = frame.filter(pl.any_horizontal(pl.all().is_not_null()))
    return {column: series.to_numpy() for column, series in zip(columns, frame, strict=True)}


def _memory_is_capped() -> bool:
    """Polars reserves address space for each thread, and ends the process when it is denied."""
    if sys.platform == "win32":
        return False
    import resource

    caps = (resource.getrlimit(kind)[0] for kind in (resource.RLIMIT_AS, resource.RLIMIT_DATA))
    return any(0 <= cap < _POLARS_ADDRESS_SPACE_BYTES for cap in caps)


def _cell_by_cell(block: bytes, request: Request) -> dict[int, NDArray[Any]]:
    lines = filter(None, block.decode(errors="replace").split("\n"))
    rows = [row for line in lines if any(row := cells.split(line, request.delimiter))]

    def column(index: int) -> list[str]:
        return [row[index] if index < len(row) else "" for row in rows]

    columns: dict[int, NDArray[Any]] = {
        index: np.array([cells.to_number(cell, mark) if cell else np.nan for cell in column(index)])
        for index, mark in request.decimals.items()
    }
    for index in request.texts:
        columns[index] = _narrowed(np.array([cell.encode() for cell in column(index)], _TEXT))
    return columns


def _narrowed(texts: NDArray[np.bytes_]) -> NDArray[np.bytes_]:
    texts = np.strings.strip(texts)
    return texts.astype(f"S{np.strings.str_len(texts).max(initial=1)}")
