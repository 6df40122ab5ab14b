"""ETags, so that a client can poll cheaply and never overwrite what it has not seen.

A tag has two parts. The first follows the row itself, and is all that If-Match asks about. The
second follows what the answer shows of other rows, whose changes no PATCH could undo.
"""

import hashlib
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from django.db.models import Model
from django.utils.http import parse_etags
from drf_spectacular.utils import OpenApiParameter
from rest_framework.exceptions import APIException
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.serializers import Serializer

from gaitweb.api.base import Resource
from gaitweb.galleries.services.locking import held

IF_MATCH = OpenApiParameter(
    "If-Match", location="header", description="An `ETag`. If it is stale, the answer is 412."
)
IF_NONE_MATCH = OpenApiParameter("If-None-Match", location="header")


class StaleError(APIException):
    status_code, default_code = 412, "stale"
    default_detail = (
        "This has changed since you read it, so nothing was saved. "
        "GET it again, and send its new ETag in If-Match."
    )


class TaggedResource(Resource):
    """A gallery, or a row in one."""

    untagged: frozenset[str] = frozenset()  # columns that are no part of the row's own state

    def own_state(self, row: Any) -> list[Any]:
        fields = row._meta.concrete_fields
        return [getattr(row, field.attname) for field in fields if field.name not in self.untagged]

    def surroundings(self, row: Any) -> list[Any]:
        raise NotImplementedError

    def viewed(self, row: Any) -> None:
        """Called when a GET shows the row."""

    def headed(self, response: Response, row: Model) -> Response:
        response["ETag"] = self._etag(row)
        return super().headed(response, row)

    def unless_held(self, request: Request) -> Response:
        """The row, or a bodiless 304 for a client that holds it already."""
        row = self.get_object()
        etag, response = self._etag(row), Response(status=304)
        if etag not in self._sent("If-None-Match"):
            self.viewed(row)
            response = Response(self.get_serializer(row).data)
        response["ETag"] = etag
        return super().headed(response, row)

    def valid_changes(self, serializer: type[Serializer]) -> Any:
        """Read before the gallery is locked, so that a slow sender holds nobody up."""
        self.get_object()  # another gallery's row is a 404 before anything else
        return self.valid(serializer, partial=True)

    @contextmanager
    def unless_stale(self) -> Iterator[Any]:
        """The row to change, which nobody else can change meanwhile."""
        with held(row := self.get_object()):
            sent = {tag.strip('"').partition(".")[0] for tag in self._sent("If-Match")}
            if "If-Match" in self.request.headers and not sent & {"*", self._own_tag(row)}:
                raise StaleError
            yield row

    def _etag(self, row: Model) -> str:
        return f'"{self._own_tag(row)}.{_digest(self.surroundings(row))}"'

    def _own_tag(self, row: Model) -> str:
        return _digest(self.own_state(row))

    def _sent(self, header: str) -> list[str]:
        """A proxy that compresses an answer marks its tag as weak."""
        return [tag.removeprefix("W/") for tag in parse_etags(self.request.headers.get(header, ""))]


def _digest(state: list[Any]) -> str:
    return hashlib.sha256(repr(state).encode()).hexdigest()[:20]
