from typing import Any

from django.db.models import QuerySet
from drf_spectacular.utils import extend_schema
from rest_framework import mixins, serializers
from rest_framework.request import Request
from rest_framework.response import Response

from gaitweb.api.base import IdField, Resource
from gaitweb.galleries.access import visible
from gaitweb.galleries.models import Subject
from gaitweb.recorder import addresses, services
from gaitweb.recorder.models import WALK_DETAILS, RecorderLink


class RecorderLinkSerializer(serializers.ModelSerializer):
    subject = IdField(Subject)
    state = serializers.CharField(
        read_only=True, help_text="`waiting`, `opened`, `used`, `expired` or `cancelled`."
    )

    class Meta:
        model = RecorderLink
        read_only_fields = ["id", "created_at", "expires_at", "recording"]
        fields = [*read_only_fields, "state", "subject", *WALK_DETAILS]


class IssuedLinkSerializer(RecorderLinkSerializer):
    url = serializers.CharField(help_text="Open it on the phone. It is not shown again.")
    warning = serializers.CharField(allow_null=True, help_text="Why a phone cannot use the URL.")

    class Meta(RecorderLinkSerializer.Meta):
        fields = [*RecorderLinkSerializer.Meta.fields, "url", "warning"]


class RecorderLinkResource(mixins.RetrieveModelMixin, Resource):
    """Short-lived links that open the recorder in a phone's browser. Each adds one walk."""

    model, serializer_class = RecorderLink, RecorderLinkSerializer

    def rows(self) -> QuerySet:
        links = visible(self.user, RecorderLink, "subject__gallery")
        return links.select_related("subject__gallery", "issued_by")

    @extend_schema(responses={201: IssuedLinkSerializer})
    def create(self, request: Request) -> Response:
        """Issue a link, then poll its `Location` until it names a `recording`."""
        link, secret = services.issue(self.user, **self.valid(RecorderLinkSerializer))
        response = self.answer(link, 201)
        response.data["url"] = addresses.recorder_url(request, secret)
        response.data["warning"] = addresses.obstacle(request)
        return response

    def destroy(self, request: Request, pk: Any) -> Response:
        """Cancel a link that has not been used."""
        services.cancel(self.user, self.get_object())
        return Response(status=204)
