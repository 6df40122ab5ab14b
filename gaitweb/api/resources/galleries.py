from typing import Any

from django.db.models import QuerySet
from drf_spectacular.utils import extend_schema
from rest_framework import mixins, serializers
from rest_framework.decorators import action
from rest_framework.request import Request
from rest_framework.response import Response

from gaitweb.accounts.models import User
from gaitweb.api.etags import IF_MATCH, IF_NONE_MATCH, TaggedResource
from gaitweb.api.serializers import ModelSerializer
from gaitweb.galleries.models import Gallery
from gaitweb.galleries.services import galleries
from gaitweb.identification.services import health, resemblance
from gaitweb.workflows.services import lists


class GallerySerializer(ModelSerializer):
    members = serializers.PrimaryKeyRelatedField(
        queryset=User.objects.all(), many=True, required=False, pk_field=serializers.UUIDField()
    )
    voting_weights = serializers.ListField(
        child=serializers.FloatField(),
        required=False,
        allow_null=True,
        help_text="For `voting`: frequency, symmetry, range and, to fix it, similarity.",
    )
    subject_count = serializers.IntegerField(read_only=True)
    enrolled_count = serializers.IntegerField(read_only=True)
    recording_count = serializers.IntegerField(read_only=True)

    class Meta:
        model = Gallery
        read_only_fields = ["id", "simulated", "revision", "created_at"]
        fields = [
            *read_only_fields,
            *("name", "members", "archived", "strictness", "keep_fresh", "voting_weights"),
            *("subject_count", "enrolled_count", "recording_count"),
        ]


class PoorlyEnrolledSerializer(serializers.Serializer):
    id = serializers.UUIDField()
    code = serializers.CharField()
    template_count = serializers.IntegerField(help_text="0, or that many weak ones.")


class ConfusionSerializer(serializers.Serializer):
    subject = serializers.CharField(source="subject.code")
    taken_for = serializers.CharField(source="taken_for.code")
    walks = serializers.IntegerField()


class ResemblanceSerializer(serializers.Serializer):
    subject = serializers.CharField(source="subject.code")
    subject_id = serializers.UUIDField(source="subject.pk")
    like = serializers.CharField(source="like.code")
    like_id = serializers.UUIDField(source="like.pk")


class HealthSerializer(serializers.Serializer):
    poorly_enrolled = PoorlyEnrolledSerializer(many=True)
    confusions = ConfusionSerializer(many=True)
    resemblances = ResemblanceSerializer(many=True, help_text="Who may be entered twice.")


class GalleryResource(mixins.ListModelMixin, TaggedResource):
    """Groups of subjects. A walk is compared only within its gallery."""

    model, serializer_class = Gallery, GallerySerializer
    admin_actions = ("create", "partial_update", "health")
    filterset_fields, search_fields = ["archived"], ["folded"]
    untagged = frozenset({"revision", "removal_revision"})  # each enrolment raises them

    def rows(self) -> QuerySet:
        return lists.galleries_with_counts(super().rows()).prefetch_related("members")

    def own_state(self, row: Gallery) -> list[Any]:
        return [*super().own_state(row), sorted(member.pk for member in row.members.all())]

    def surroundings(self, row: Any) -> list[Any]:
        return [row.revision, row.subject_count, row.enrolled_count, row.recording_count]

    def create(self, request: Request) -> Response:
        """Create a gallery. Admins only."""
        return self.answer(galleries.create(self.user, **self.valid(GallerySerializer)), 201)

    @extend_schema(responses={200: GallerySerializer, 304: None}, parameters=[IF_NONE_MATCH])
    def retrieve(self, request: Request, pk: Any) -> Response:
        return self.unless_held(request)

    @extend_schema(parameters=[IF_MATCH])
    def partial_update(self, request: Request, pk: Any) -> Response:
        """Rename, archive, or set members and strictness. Admins only."""
        changes = self.valid_changes(GallerySerializer)
        with self.unless_stale() as gallery:
            galleries.update(self.user, gallery, **changes)
            return self.answer(gallery)

    @extend_schema(responses=HealthSerializer)
    @action(detail=True)
    def health(self, request: Request, pk: Any) -> Response:
        """Who has no or only weak templates, and who is taken for whom. Admins only."""
        gallery = self.get_object()
        findings = {
            "poorly_enrolled": health.poorly_enrolled(gallery),
            "confusions": health.confusions(gallery),
            "resemblances": resemblance.questions_in(gallery),
        }
        return Response(HealthSerializer(findings).data)
