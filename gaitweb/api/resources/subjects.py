from typing import Any

import django_filters
from django.db.models import Q, QuerySet
from drf_spectacular.utils import extend_schema, extend_schema_field
from rest_framework import mixins, serializers
from rest_framework.decorators import action
from rest_framework.request import Request
from rest_framework.response import Response

from gaitweb.accounts.models import Action
from gaitweb.accounts.services import audit
from gaitweb.api.base import GalleryFilter, IdField
from gaitweb.api.etags import IF_MATCH, IF_NONE_MATCH, TaggedResource
from gaitweb.api.results import NoticeSerializer
from gaitweb.api.serializers import ModelSerializer
from gaitweb.galleries.models import SUBJECT_TEXT, Gallery, Subject
from gaitweb.galleries.services import subjects
from gaitweb.identification.services import resemblance
from gaitweb.workflows.services import corrections, erasing, lists, merging
from processing.names import fold


class SubjectChangeSerializer(ModelSerializer):
    class Meta:
        model = Subject
        fields = ["code", *subjects.DETAILS, "height_confirmed", "consent"]


class SubjectSerializer(ModelSerializer):
    gallery = IdField(Gallery)
    recording_count = serializers.IntegerField(read_only=True)
    template_count = serializers.IntegerField(read_only=True)
    warnings = serializers.SerializerMethodField()

    class Meta:
        model = Subject
        read_only_fields = ["id", "consent_changed_at", "created_at"]
        fields = [
            *read_only_fields,
            *("gallery", *SubjectChangeSerializer.Meta.fields),
            *("recording_count", "template_count", "warnings"),
        ]
        validators: list[Any] = []  # the service checks the code, under the gallery's lock

    @extend_schema_field(NoticeSerializer(many=True))
    def get_warnings(self, subject: Any) -> list[dict[str, str]]:
        return _warnings(subject)


class MergeSerializer(serializers.Serializer):
    duplicate = IdField(Subject, help_text="The subject whose walks move here, and who is removed.")


class DifferentSerializer(serializers.Serializer):
    other = IdField(Subject, help_text="The subject who walks alike, and is another person.")


class SubjectFilter(GalleryFilter):
    code = django_filters.CharFilter(method="with_code")

    class Meta:
        model = Subject
        fields = ["code", "consent"]

    def with_code(self, rows: QuerySet, name: str, code: str) -> QuerySet:
        """However it is cased, unless the gallery has a subject with exactly this one."""
        exact = Subject.objects.filter(code=code)
        others = Q(code_folded=fold(code)) & ~Q(gallery__in=exact.values("gallery"))
        return rows.filter(Q(code=code) | others)


class SubjectResource(mixins.ListModelMixin, TaggedResource):
    """The people whose walks are recorded."""

    model, serializer_class = Subject, SubjectSerializer
    admin_actions = ("destroy", "merge")
    filterset_class, search_fields = SubjectFilter, SUBJECT_TEXT

    def rows(self) -> QuerySet:
        return lists.subjects_with_counts(super().rows()).prefetch_related("gallery")

    def surroundings(self, row: Any) -> list[Any]:
        return [row.recording_count, row.template_count, _warnings(row)]

    def viewed(self, row: Subject) -> None:
        audit.record(self.user, Action.VIEWED, row)

    def create(self, request: Request) -> Response:
        """Add a subject to a gallery."""
        return self.answer(subjects.create(self.user, **self.valid(SubjectSerializer)), 201)

    @extend_schema(responses={200: SubjectSerializer, 304: None}, parameters=[IF_NONE_MATCH])
    def retrieve(self, request: Request, pk: Any) -> Response:
        return self.unless_held(request)

    @extend_schema(request=SubjectChangeSerializer, parameters=[IF_MATCH])
    def partial_update(self, request: Request, pk: Any) -> Response:
        """Correct details, or record consent. Withdrawing it removes the subject's templates."""
        changes = self.valid_changes(SubjectChangeSerializer)
        with self.unless_stale() as subject:
            corrections.update_subject(self.user, subject, **changes)
            return self.answer(subject)

    @extend_schema(parameters=[IF_MATCH])
    def destroy(self, request: Request, pk: Any) -> Response:
        """Erase the subject, their files and all made from them, for good. Admins only."""
        with self.unless_stale() as subject:
            erasing.erase_subject(self.user, subject)
        return Response(status=204)

    @extend_schema(request=MergeSerializer)
    @action(detail=True, methods=["post"])
    def merge(self, request: Request, pk: Any) -> Response:
        """Merge a second record of the same person into this one. Admins only."""
        subject = self.get_object()
        merging.merge(self.user, subject, **self.valid(MergeSerializer))
        return self.answer(subject)

    @extend_schema(request=DifferentSerializer)
    @action(detail=True, methods=["post"])
    def different(self, request: Request, pk: Any) -> Response:
        """Record for good that two subjects who walk alike are two people."""
        subject = self.get_object()
        resemblance.dismiss(self.user, subject, **self.valid(DifferentSerializer))
        return self.answer(subject)


def _warnings(subject: Any) -> list[dict[str, str]]:
    found = {
        "height_doubtful": subject.height_in_doubt,
        "code_clashes": subject.code_clashes
        and "Another subject's code differs from this one only in case or Unicode form.",
    }
    return [{"code": code, "message": message} for code, message in found.items() if message]
