from typing import Any

from django.db.models import QuerySet
from drf_spectacular.utils import extend_schema
from rest_framework import mixins, serializers
from rest_framework.decorators import action
from rest_framework.request import Request
from rest_framework.response import Response

from gaitweb.api.base import JOB_FIELDS, GalleryFilter, IdField, JobResource, JobSerializer
from gaitweb.api.serializers import ModelSerializer
from gaitweb.galleries.models import Gallery
from gaitweb.imports.models import Import, ImportRow
from gaitweb.imports.services import batch


class ImportSerializer(JobSerializer):
    gallery = IdField(Gallery)
    file = serializers.FileField(write_only=True, help_text="A zip, or a list of subjects.")
    enrol = serializers.BooleanField(default=True)

    class Meta:
        model = Import
        read_only_fields = [*JOB_FIELDS, "name"]
        fields = [*read_only_fields, "gallery", "file", "enrol"]


class ImportRowSerializer(ModelSerializer):
    class Meta:
        model = ImportRow
        fields = read_only_fields = ["sheet", "line", "outcome", "message", "subject", "recording"]


class ImportResource(mixins.ListModelMixin, JobResource):
    """Subjects and walks in bulk. Admins only."""

    model, serializer_class = Import, ImportSerializer
    admin_only, filterset_class = True, GalleryFilter

    def rows(self) -> QuerySet:
        return super().rows().select_related("gallery")

    @extend_schema(
        request={"multipart/form-data": ImportSerializer}, responses={202: ImportSerializer}
    )
    def create(self, request: Request) -> Response:
        """Start an import, then poll its `Location`. Admins only."""
        return self.answer(batch.start(self.user, **self.valid(ImportSerializer)), 202)

    @extend_schema(responses=ImportRowSerializer(many=True), filters=False)
    @action(detail=True)
    def report(self, request: Request, pk: Any) -> Response:
        """What became of each line. Admins only."""
        lines = self.paginate_queryset(self.get_object().lines.all())
        return self.get_paginated_response(ImportRowSerializer(lines, many=True).data)
