from typing import Any

from drf_spectacular.openapi import AutoSchema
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
