"""The WSGI application."""

import os
from collections.abc import Iterable
from typing import IO, Any

from django.core.wsgi import get_wsgi_application

os.environ.setdefault("DJANGO_SETTINGS_MODULE", "gaitweb.settings")
_django = get_wsgi_application()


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
    environ["wsgi.input"] = WholeBody(environ["wsgi.input"])
    return _django(environ, start_response)
