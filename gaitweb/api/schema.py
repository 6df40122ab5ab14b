from functools import cache
from typing import Any

from django.contrib.auth.decorators import login_not_required
from django.http import HttpRequest, HttpResponse, JsonResponse
from django.views.decorators.http import require_safe
from drf_spectacular.openapi import AutoSchema
from drf_spectacular.settings import spectacular_settings
from drf_spectacular.utils import OpenApiResponse
from rest_framework import serializers


class ProblemSerializer(serializers.Serializer):
    def get_fields(self) -> dict[str, serializers.Field]:
        return {
            "code": serializers.CharField(),
            "message": serializers.CharField(help_text="The cause, and the cure."),
            "fields": serializers.DictField(
                child=serializers.ListField(child=serializers.CharField())
            ),
        }


class ErrorSerializer(serializers.Serializer):
    error = ProblemSerializer()


class Schema(AutoSchema):
    """Adds the one error shape to every operation."""

    def _get_response_bodies(self, direction: Any = "response") -> Any:
        errors = {
            status: self._get_response_for_code(
                OpenApiResponse(ErrorSerializer, description), status, ["application/json"]
            )
            for status, description in (("4XX", "Refused."), ("503", "Try again shortly."))
        }
        return super()._get_response_bodies(direction) | errors


@cache
def _document() -> dict[str, Any]:
    return spectacular_settings.DEFAULT_GENERATOR_CLASS().get_schema(public=True)


@login_not_required
@require_safe
def schema_view(request: HttpRequest) -> HttpResponse:
    """Built once, since anyone may ask for it and building it is slow."""
    return JsonResponse(_document())
