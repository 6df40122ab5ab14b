"""Errors outside any view: a page for people, and the API's one JSON shape for programs."""

import sys
from typing import Any

from django.http import HttpRequest, HttpResponse, JsonResponse
from django.template.loader import render_to_string

from gaitweb.outages import OUTAGES, FileStoreError

NOT_FOUND = "There is no such thing, or it belongs to a gallery that you are not a member of."
TITLES = {404: "Not found", 413: "Too large", 500: "Something went wrong", 503: "Not available"}


def error_body(code: str, message: str, fields: dict[str, Any] | None = None) -> dict[str, Any]:
    return {"error": {"code": code, "message": message, "fields": fields or {}}}


def refuse(request: HttpRequest, status: int, code: str, message: str) -> HttpResponse:
    response: HttpResponse
    if request.path.startswith("/api/") or request.headers.get("Accept") == "application/json":
        response = JsonResponse(error_body(code, message), status=status)
    else:
        # Rendered without the request, so that it needs neither session nor database.
        context = {"title": TITLES.get(status, "That did not work"), "message": message}
        response = HttpResponse(render_to_string("error.html", context), status=status)
    if status in (429, 503):
        response["Retry-After"] = "60" if status == 429 else "10"
    return response


def bad_request(request: HttpRequest, exception: Exception) -> HttpResponse:
    message = "The request was malformed, too large, or sent to an address not set in GAITWEB_URL."
    return refuse(request, 400, "bad_request", message)


def not_found(request: HttpRequest, exception: Exception | None = None) -> HttpResponse:
    return refuse(request, 404, "not_found", NOT_FOUND)


def stale_form(request: HttpRequest, reason: str = "") -> HttpResponse:
    return refuse(request, 403, "stale_form", "This form has expired. Reload the page and resend.")


def unavailable(request: HttpRequest, error: BaseException | None = None) -> HttpResponse:
    cause = "The server's disk is full or its database is away, so this was not saved."
    if isinstance(error, FileStoreError):
        cause = "The server's file store (S3) is away or refused the request, so this was not done."
    message = f"{cause} Try again shortly, and tell an admin if it lasts."
    return refuse(request, 503, "unavailable", message)


def server_error(request: HttpRequest) -> HttpResponse:
    if isinstance(sys.exception(), OUTAGES):  # met before the view, as in reading the session
        return unavailable(request)
    message = "gaitweb met a fault. Try again, and tell an admin if it recurs."
    return refuse(request, 500, "internal_error", message)
