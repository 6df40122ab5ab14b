"""Every refusal of the API in one shape: {"error": {"code", "message", "fields"}}."""

from typing import Any

from django.core.exceptions import ValidationError as ServiceRefusal
from django.http import Http404
from rest_framework import exceptions
from rest_framework.fields import get_error_detail
from rest_framework.response import Response
from rest_framework.views import exception_handler

from gaitweb.web.errors import NOT_FOUND, error_body

GENERAL = ("non_field_errors", "__all__")


def handle(error: Exception, context: dict[str, Any]) -> Response | None:
    if isinstance(error, ServiceRefusal):
        error = exceptions.ValidationError(get_error_detail(error))
    elif isinstance(error, Http404):
        error = exceptions.NotFound(NOT_FOUND)
    elif isinstance(error, RecursionError):
        error = exceptions.ParseError("The JSON is nested too deeply.")
    elif isinstance(error, exceptions.NotAuthenticated):
        error.detail = exceptions.ErrorDetail(
            "Send “Authorization: Bearer TOKEN”. Issue a token on your account page.",
            error.default_code,
        )
    response = exception_handler(error, context)
    if response is not None and isinstance(error, exceptions.APIException):
        response.data = _body(error.detail)
    return response


def _body(detail: Any) -> dict[str, Any]:
    if not isinstance(detail, dict):
        texts = _texts(detail)
        return error_body(getattr(texts[0], "code", None) or "invalid", " ".join(texts))
    by_field = {name: _texts(texts) for name, texts in detail.items()}
    message = " ".join(
        text if name in GENERAL else f"{name}: {text}"
        for name, texts in by_field.items()
        for text in texts
    )
    fields = {name: texts for name, texts in by_field.items() if name not in GENERAL}
    return error_body("invalid", message, fields)


def _texts(detail: Any) -> list[str]:
    if isinstance(detail, str):
        return [detail]
    parts = detail.values() if isinstance(detail, dict) else detail
    return [text for part in parts for text in _texts(part)]
