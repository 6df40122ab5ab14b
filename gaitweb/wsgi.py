"""The WSGI application."""

import os
from collections.abc import Iterable
from typing import IO, Any

from django.core.wsgi import get_wsgi_application

os.environ.setdefault("DJANGO_SETTINGS_MODULE", "gaitweb.settings")
_django = get_wsgi_application()

# A phone that loses its signal never closes the connection, and would hold a thread for ever.
LONGEST_SILENCE_S = 60


class WholeBody:
    """Fails on a body that ends early. Django would parse the part that came as if it were all."""

    def __init__(self, stream: IO[bytes]) -> None:
        self.stream = stream

    def read(self, size: int) -> bytes:
        return self._checked(self.stream.read(size), size)

    def readline(self, size: int) -> bytes:
        return self._checked(self.stream.readline(size), size)

    @staticmethod
    def _checked(data: bytes, wanted: int) -> bytes:
        # Django never asks for more than Content-Length.
        if wanted and not data:
            raise ConnectionAbortedError("the request ended before its stated length")
        return data


def application(environ: dict[str, Any], start_response: Any) -> Iterable[bytes]:
    if connection := environ.get("gunicorn.socket"):
        connection.settimeout(LONGEST_SILENCE_S)
    environ["wsgi.input"] = WholeBody(environ["wsgi.input"])
    return _django(environ, start_response)
