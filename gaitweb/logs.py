"""Log lines that carry a request or job id, and nothing about a patient."""

import logging
import traceback
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from typing import Any

_tag = ContextVar("tag", default="-")


@contextmanager
def tagged(tag: str) -> Iterator[None]:
    before = _tag.set(tag)
    try:
        yield
    finally:
        _tag.reset(before)


def without_request(record: logging.LogRecord) -> bool:
    """Cuts gunicorn's messages short where they would quote an address or a header."""
    for start in ("Invalid request", "Error handling request"):
        if str(record.msg).startswith(start):
            record.msg, record.args = start, ()
    return True


class PrivateFormatter(logging.Formatter):
    def __init__(self) -> None:
        super().__init__("%(asctime)s %(levelname)s [%(tag)s] %(name)s: %(message)s")

    def format(self, record: logging.LogRecord) -> str:
        record.tag = _tag.get()
        record.exc_text = None  # another formatter may have left the full text here
        return super().format(record)

    def formatException(self, ei: Any) -> str:
        """Where and what kind, without the exception's text: that may quote a file or a name."""
        error, lines = ei[1], []
        while error is not None:
            lines += [*traceback.format_tb(error.__traceback__), f"{type(error).__qualname__}\n"]
            error = error.__cause__
        return "".join(lines).rstrip()
