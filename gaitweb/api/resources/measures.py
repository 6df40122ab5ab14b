from typing import Any

from drf_spectacular.utils import extend_schema
from rest_framework import serializers, viewsets
from rest_framework.request import Request
from rest_framework.response import Response

from processing.measures import MEASURES, Measure


class MeasureSerializer(serializers.Serializer):
    key = serializers.CharField()
    name = serializers.CharField()
    unit = serializers.CharField()
    meaning = serializers.CharField()
    less_certain = serializers.BooleanField()
    placements = serializers.SerializerMethodField()

    def get_placements(self, measure: Measure) -> list[str]:
        return sorted(measure.placements)


class MeasureResource(viewsets.ViewSet):
    @extend_schema(responses=MeasureSerializer(many=True))
    def list(self, request: Request) -> Response:
        """Each measure's name, unit and meaning, and the placements where it holds."""
        measures: Any = MEASURES.values()
        return Response(MeasureSerializer(measures, many=True).data)
