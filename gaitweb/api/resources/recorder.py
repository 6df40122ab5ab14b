from typing import Any

from django.db.models import QuerySet
from drf_spectacular.utils import extend_schema
from rest_framework import mixins, serializers
from rest_framework.request import Request
from rest_framework.response import Response

from gaitweb.api.base import IdField, Resource
from gaitweb.api.serializers import ModelSerializer
from gaitweb.galleries.access import visible
from gaitweb.galleries.models import Subject
from gaitweb.recorder import addresses, services
from gaitweb.recorder.models import WALK_DETAILS, PlannedTrial, RecorderLink


class PlannedTrialSerializer(ModelSerializer):
    state = serializers.CharField(read_only=True, help_text="`waiting`, `done` or `skipped`.")
    recording = serializers.UUIDField(
        source="recording.pk", read_only=True, allow_null=True, help_text="After a redo, the last."
    )

    class Meta:
        model = PlannedTrial
        fields = ["state", "recording", *WALK_DETAILS]


class RecorderLinkSerializer(ModelSerializer):
    subject = IdField(Subject)
    state = serializers.CharField(
        read_only=True, help_text="`waiting`, `opened`, `used`, `expired` or `cancelled`."
    )
    recording = serializers.UUIDField(
        source="first.recording.pk", read_only=True, allow_null=True, help_text="The first trial's."
    )
    trials = PlannedTrialSerializer(
        many=True,
        required=False,
        help_text="A visit's trials, in order. Details given beside this list are their defaults.",
    )

    class Meta:
        model = RecorderLink
        read_only_fields = ["id", "created_at", "expires_at"]
        fields = [*read_only_fields, "recording", "state", "subject", "trials"]

    def get_fields(self) -> dict[str, serializers.Field]:
        """The link shows the details of its first trial as its own."""
        of_trial = PlannedTrialSerializer().get_fields()
        for name in WALK_DETAILS:
            of_trial[name].source = f"first.{name}"
        return super().get_fields() | {name: of_trial[name] for name in WALK_DETAILS}


class IssuedLinkSerializer(RecorderLinkSerializer):
    url = serializers.CharField(help_text="Open it on the phone. It is not shown again.")
    warning = serializers.CharField(allow_null=True, help_text="Why a phone cannot use the URL.")

    class Meta(RecorderLinkSerializer.Meta):
        fields = [*RecorderLinkSerializer.Meta.fields, "url", "warning"]


class RecorderLinkResource(mixins.RetrieveModelMixin, Resource):
    """Short-lived links that open the recorder in a phone's browser, for one walk or a visit."""

    model, serializer_class = RecorderLink, RecorderLinkSerializer

    def rows(self) -> QuerySet:
        links = visible(self.user, RecorderLink, "subject__gallery")
        links = links.select_related("subject__gallery", "issued_by")
        return links.prefetch_related("trials__takes__recording")

    @extend_schema(responses={201: IssuedLinkSerializer})
    def create(self, request: Request) -> Response:
        """Issue a link, then poll its `Location` until its `state` is `used`."""
        asked = self.valid(RecorderLinkSerializer)
        details = asked.pop("first", {})
        link, secret = services.issue(self.user, **asked, **details)
        response = self.answer(link, 201)
        response.data["url"] = addresses.recorder_url(request, secret)
        response.data["warning"] = addresses.obstacle(request)
        return response

    def destroy(self, request: Request, pk: Any) -> Response:
        """Cancel a link. One for a single walk cannot be cancelled once it is used."""
        services.cancel(self.user, self.get_object())
        return Response(status=204)
