"""Who needs a look."""

from typing import Any

from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.decorators import action
from rest_framework.request import Request
from rest_framework.response import Response

from gaitweb.api.base import IdField, Resource
from gaitweb.api.pagination import Pagination
from gaitweb.attention import services
from gaitweb.attention.concerns import Concern, Reason
from gaitweb.galleries.access import galleries_of
from gaitweb.galleries.models import Gallery, Subject


class ConcernSerializer(serializers.Serializer):
    id = serializers.CharField(help_text="Changes with what the line says.")
    reason = serializers.ChoiceField(Reason.choices)
    message = serializers.CharField(source="words")
    date = serializers.DateField(source="day")
    gallery = serializers.UUIDField(source="gallery.pk")
    subject = serializers.UUIDField(source="subject.pk", allow_null=True)
    subject_code = serializers.CharField(source="subject.code", allow_null=True)
    recording = serializers.UUIDField(source="walk_id", allow_null=True)
    more_recordings = serializers.IntegerField(source="more", help_text="With the same doubt.")
    page = serializers.CharField(source="url", help_text="The path of the page that settles it.")
    can_be_seen = serializers.SerializerMethodField()

    def get_can_be_seen(self, concern: Concern) -> bool:
        return bool(concern.key)


class AttentionQuerySerializer(serializers.Serializer):
    gallery = IdField(Gallery, required=False)
    older = serializers.BooleanField(required=False, help_text="Add doubts about older walks.")


class SeenSerializer(serializers.Serializer):
    subject = IdField(Subject)
    id = serializers.CharField()


class AttentionPagination(Pagination):
    def get_paginated_response_schema(self, schema: Any) -> Any:
        described = super().get_paginated_response_schema(schema)
        about = "Subjects not yet checked for a decline. Ask again until it is 0."
        described["properties"]["unchecked"] = {"type": "integer", "description": about}
        return described


class AttentionResource(Resource):
    model, filter_backends, pagination_class = Subject, (), AttentionPagination

    @extend_schema(responses=ConcernSerializer(many=True), parameters=[AttentionQuerySerializer])
    def list(self, request: Request) -> Response:
        """Declines, doubted walks and stopped home walks, the most serious first."""
        query = AttentionQuerySerializer(data=request.query_params, context={"request": request})
        query.is_valid(raise_exception=True)
        galleries = galleries_of(self.user)
        if gallery := query.validated_data.get("gallery"):
            galleries = galleries.filter(pk=gallery.pk)
        found = services.listing(galleries, older=query.validated_data.get("older", False))
        lines: Any = found.open
        response = self.get_paginated_response(
            ConcernSerializer(self.paginate_queryset(lines), many=True).data
        )
        response.data["unchecked"] = found.unjudged
        if found.unjudged:
            response["Retry-After"] = "1"
        return response

    @extend_schema(request=SeenSerializer, responses={204: None})
    @action(detail=False, methods=["post"])
    def seen(self, request: Request) -> Response:
        """Mark a line as seen, for everyone. It returns if it worsens or recurs."""
        given = self.valid(SeenSerializer)
        services.mark_seen(self.user, given["subject"], given["id"])
        return Response(status=204)
