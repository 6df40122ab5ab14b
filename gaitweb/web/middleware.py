import logging
import time
import uuid
from collections.abc import Callable
from typing import Any

from django.core.exceptions import ObjectDoesNotExist
from django.core.signals import got_request_exception
from django.dispatch import receiver
from django.http import HttpRequest, HttpResponse, UnreadablePostError
from django.utils.cache import patch_cache_control
from django.utils.deprecation import MiddlewareMixin

from gaitweb import logs
from gaitweb.outages import OUTAGES, ThrottledError
from gaitweb.web import bodies
from gaitweb.web.errors import not_found, refuse, unavailable
from processing.readers.limits import Limits, size_in_words

logger = logging.getLogger(__name__)
Handler = Callable[[HttpRequest], HttpResponse]


def log_requests(get_response: Handler) -> Handler:
    def middleware(request: HttpRequest) -> HttpResponse:
        request_id, started = uuid.uuid4().hex[:16], time.monotonic()
        with logs.tagged(f"request {request_id}"):
            response = get_response(request)
            # The route's name, since a path or query may hold a one-time link or a patient's name.
            route = request.resolver_match.view_name if request.resolver_match else "-"
            milliseconds = 1000 * (time.monotonic() - started)
            logger.info(
                "%s %s %d %.0f ms", request.method, route, response.status_code, milliseconds
            )
        response["X-Request-ID"] = request_id
        return response

    return middleware


@receiver(got_request_exception)
def log_fault(**_: Any) -> None:
    logger.exception("Unhandled fault")


def keep_private(get_response: Handler) -> Handler:
    """Patient data must not linger in the cache of a shared computer or a proxy."""

    def middleware(request: HttpRequest) -> HttpResponse:
        response = get_response(request)
        if "Cache-Control" not in response:
            patch_cache_control(response, private=True, no_store=True)
        return response

    return middleware


class RefusalMiddleware(MiddlewareMixin):
    """Gives a plain answer to what no view should have to deal with."""

    def process_request(self, request: HttpRequest) -> HttpResponse | None:
        if any("\0" in value for _, values in request.GET.lists() for value in values):
            return refuse(request, 400, "bad_request", "The address holds a NUL character.")
        if request.META.get(bodies.NO_ROOM):
            return unavailable(request)
        length = request.headers.get("Content-Length", "")
        if length.isdecimal() and int(length) > bodies.most_bytes():
            limit = Limits.from_environment().upload_bytes
            message = (
                f"An upload may be {size_in_words(limit)} at most. Zip the file or record less, "
                "or ask an admin to raise GAITWEB_MAX_UPLOAD_BYTES."
            )
            return refuse(request, 413, "too_large", message)
        return None

    def process_exception(self, request: HttpRequest, error: Exception) -> HttpResponse | None:
        if isinstance(error, ObjectDoesNotExist):  # erased between two of the view's queries
            return not_found(request)
        if isinstance(error, ThrottledError):
            return refuse(request, 429, "throttled", str(error))
        if isinstance(error, UnreadablePostError):
            return refuse(request, 400, "cut_off", "The upload was cut off. Send it again.")
        if isinstance(error, OUTAGES):
            logger.error("Database or storage unavailable", exc_info=error)
            return unavailable(request, error)
        return None
