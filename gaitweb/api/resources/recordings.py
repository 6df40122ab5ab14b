from typing import Any
from uuid import UUID

import django_filters
from django.db.models import QuerySet
from django.http import HttpResponseBase
from django.shortcuts import get_object_or_404
from drf_spectacular.utils import OpenApiParameter, extend_schema
from rest_framework import mixins
from rest_framework.decorators import action
from rest_framework.request import Request
from rest_framework.response import Response

from gaitweb.accounts.models import Action
from gaitweb.accounts.services import audit
from gaitweb.api.base import FILE, GalleryFilter, IdFilter
from gaitweb.api.etags import IF_MATCH, IF_NONE_MATCH, TaggedResource
from gaitweb.api.resources import recording_serializers as shapes
from gaitweb.identification.models import check_of
from gaitweb.identification.services.resemblance import question_of
from gaitweb.jobs.models import Status
from gaitweb.recordings import history
from gaitweb.recordings.models import Recording
from gaitweb.recordings.services import originals, uploads
from gaitweb.web.downloads import download
from gaitweb.workflows.services import confirming, corrections, erasing
from gaitweb.workflows.services.lists import WALK_TEXT, with_headlines


class RecordingFilter(GalleryFilter):
    subject = IdFilter()
    enrolled = django_filters.BooleanFilter("template", lookup_expr="isnull", exclude=True)

    class Meta:
        model = Recording
        fields = {
            "status": ["exact"],
            "placement": ["exact"],
            "test": ["exact"],
            "pace": ["exact"],
            "sha256": ["exact"],
            "walked_on": ["exact", "gte", "lte"],
        }


class RecordingResource(mixins.ListModelMixin, TaggedResource):
    """Uploaded walks. A list gives the headline numbers, and each recording its whole result."""

    model = Recording
    filterset_class = RecordingFilter
    search_fields = WALK_TEXT
    untagged = frozenset({"lease_until", "sent_at", "claim"})  # these never show

    def rows(self) -> QuerySet:
        rows = super().rows()
        # Most requests for one recording are polls, which need only what the ETag is made of.
        light = rows.select_related("gallery", "subject")
        return with_headlines(rows) if self.action == "list" else light

    def surroundings(self, row: Recording) -> list[Any]:
        # Rankings follow the gallery's revision, and a warning the subject's height.
        resembles = bool(row.subject and not row.pending and question_of(check_of(row)))
        return [row.gallery.revision, row.subject and row.subject.height_in_doubt, resembles]

    def viewed(self, row: Recording) -> None:
        if row.status == Status.DONE:
            audit.record(self.user, Action.VIEWED, row)

    def get_serializer_class(self) -> Any:
        listed = self.action == "list"
        return shapes.RecordingSummarySerializer if listed else shapes.RecordingSerializer

    @extend_schema(
        request={"multipart/form-data": shapes.UploadSerializer},
        responses={202: shapes.RecordingSerializer},
        parameters=[
            OpenApiParameter(
                "Idempotency-Key",
                location="header",
                description="Repeating an upload with the same key returns the first recording.",
            )
        ],
    )
    def create(self, request: Request) -> Response:
        """Upload one recording, then poll its `Location`."""
        key = request.headers.get("Idempotency-Key", "")
        details = self.valid(shapes.UploadSerializer)
        return self.answer(uploads.upload(self.user, idempotency_key=key, **details), 202)

    @extend_schema(
        responses={200: shapes.RecordingSerializer, 304: None}, parameters=[IF_NONE_MATCH]
    )
    def retrieve(self, request: Request, pk: Any) -> Response:
        """The job's status and, once `done`, the results. Send the `ETag` back to poll cheaply."""
        return self.unless_held(request)

    @extend_schema(request=shapes.RecordingChangeSerializer, parameters=[IF_MATCH])
    def partial_update(self, request: Request, pk: Any) -> Response:
        """Correct, trim, enrol or un-enrol a walk, or answer its questions. The results follow."""
        changes = self.valid_changes(shapes.RecordingChangeSerializer)
        with self.unless_stale() as recording:
            corrections.update_walk(self.user, recording, **changes)
            return self.answer(recording)

    @extend_schema(parameters=[IF_MATCH])
    def destroy(self, request: Request, pk: Any) -> Response:
        """Erase the walk and its files for good. A clinician may only their own failed upload."""
        with self.unless_stale() as recording:
            if not erasing.may_erase(self.user, recording):
                self.permission_denied(request, erasing.ADMIN_ONLY)
            erasing.erase_walk(self.user, recording)
        return Response(status=204)

    @extend_schema(request=None, responses={202: shapes.RecordingSerializer})
    @action(detail=True, methods=["post"])
    def rerun(self, request: Request, pk: Any) -> Response:
        """Analyse the walk again, and rank it against the gallery as it is now."""
        recording = self.get_object()
        corrections.run_again(self.user, recording)
        return self.answer(recording, 202)

    @extend_schema(responses=shapes.RevisionSerializer(many=True), filters=False)
    @action(detail=True, pagination_class=None)
    def revisions(self, request: Request, pk: Any) -> Response:
        """The walk's figures as they are and as they were, the newest first, with each cause."""
        recording = self.get_object()
        audit.record(self.user, Action.VIEWED, recording, "history")
        entries: Any = history.as_json(recording)
        return Response(shapes.RevisionSerializer(entries, many=True).data)

    @extend_schema(responses=shapes.EffectSerializer(many=True), filters=False)
    @action(detail=True, pagination_class=None)
    def distance(self, request: Request, pk: Any) -> Response:
        """What confirming a known distance that is in doubt would change."""
        effects: Any = confirming.effects(self.get_object())
        return Response(shapes.EffectSerializer(effects, many=True).data)

    @extend_schema(request=shapes.DistanceSerializer, responses=shapes.RecordingSerializer)
    @distance.mapping.post
    def confirm_distance(self, request: Request, pk: Any) -> Response:
        """Confirm it. It then calibrates the subject's like walks."""
        recording = self.get_object()
        confirming.confirm(self.user, recording, **self.valid(shapes.DistanceSerializer))
        return self.answer(recording)

    @extend_schema(responses={(200, "application/octet-stream"): FILE})
    @action(detail=True, url_path="files/<uuid:file_id>")
    def file(self, request: Request, pk: Any, file_id: UUID) -> HttpResponseBase:
        """One of the files, exactly as uploaded."""
        original = get_object_or_404(self.get_object().originals, pk=file_id)
        return download(originals.export(self.user, original), original.name)
