from typing import Any

import django_filters
from django.db.models import QuerySet
from drf_spectacular.utils import extend_schema
from rest_framework import mixins, serializers
from rest_framework.decorators import action
from rest_framework.request import Request
from rest_framework.response import Response

from gaitweb.api.base import IdField, IdFilter, Resource
from gaitweb.api.serializers import ModelSerializer
from gaitweb.galleries.access import visible
from gaitweb.galleries.models import Subject
from gaitweb.recorder import addresses, home
from gaitweb.recorder.models import HOME_DETAILS, HomeLink


class HomeLinkSerializer(ModelSerializer):
    subject = IdField(Subject)
    days = serializers.IntegerField(
        write_only=True,
        min_value=1,
        max_value=home.MOST_DAYS,
        default=home.USUAL_DAYS,
        help_text="How long it lasts.",
    )
    state = serializers.CharField(
        read_only=True, help_text="`open`, `paused`, `expired` or `revoked`."
    )
    clinician = serializers.CharField(
        source="clinician.username", read_only=True, help_text="Who looks after it."
    )
    last_walk_on = serializers.DateField(read_only=True, allow_null=True)
    stopped = serializers.BooleanField(read_only=True, help_text="Two walks running were missed.")

    class Meta:
        model = HomeLink
        read_only_fields = ["id", "created_at", "expires_at", "revoked_at"]
        fields = [
            *read_only_fields,
            *("state", "clinician", "last_walk_on", "stopped", "subject", "days"),
            *HOME_DETAILS,
        ]


class IssuedHomeLinkSerializer(HomeLinkSerializer):
    url = serializers.CharField(help_text="Give it to the patient. It is not shown again.")
    warning = serializers.CharField(allow_null=True, help_text="Why it cannot be used from home.")
    unchecked = serializers.CharField(allow_null=True, help_text="Why nobody checks who walks.")

    class Meta(HomeLinkSerializer.Meta):
        fields = [*HomeLinkSerializer.Meta.fields, "url", "warning", "unchecked"]


class HomeLinkFilter(django_filters.FilterSet):
    subject = IdFilter()


class HomeLinkResource(mixins.ListModelMixin, mixins.RetrieveModelMixin, Resource):
    """Links with which a patient adds their own walks from home."""

    model, serializer_class, filterset_class = HomeLink, HomeLinkSerializer, HomeLinkFilter
    search_fields = ["subject__folded"]

    def rows(self) -> QuerySet:
        return visible(self.user, HomeLink, "subject__gallery")

    @extend_schema(responses={201: IssuedHomeLinkSerializer})
    def create(self, request: Request) -> Response:
        """Issue a link. It revokes the subject's earlier ones."""
        link, secret = home.issue(self.user, **self.valid(HomeLinkSerializer))
        response = self.answer(link, 201)
        response.data["url"] = addresses.home_url(request, secret)
        response.data["warning"] = addresses.obstacle_at_home(request)
        response.data["unchecked"] = home.why_unchecked(link.subject, link.placement)
        return response

    def destroy(self, request: Request, pk: Any) -> Response:
        """Revoke a link. It stays listed, and its walks stay."""
        home.revoke(self.user, self.get_object())
        return Response(status=204)

    @extend_schema(request=None)
    @action(detail=True, methods=["post"], url_path="take-over")
    def take_over(self, request: Request, pk: Any) -> Response:
        """Look after a link from now on, which restarts it if it was paused."""
        link = self.get_object()
        home.take_over(self.user, link)
        return self.answer(link)
