"""A subject's visits: their clinic recordings, day by day."""

from datetime import date
from typing import Any

from django.http import Http404, HttpResponseBase
from drf_spectacular.types import OpenApiTypes
from drf_spectacular.utils import OpenApiParameter, extend_schema
from rest_framework import serializers
from rest_framework.decorators import action
from rest_framework.request import Request
from rest_framework.response import Response

from gaitweb.accounts.models import Action
from gaitweb.accounts.services import audit
from gaitweb.api.base import FILE, Resource
from gaitweb.api.pagination import Pagination
from gaitweb.api.resources.progress_serializers import (
    ChangeSinceSerializer,
    KindSerializer,
    ReferenceSerializer,
)
from gaitweb.galleries.models import Subject
from gaitweb.reports import visits
from gaitweb.reports.services import exports
from gaitweb.web.downloads import download

DAY = OpenApiParameter("day", OpenApiTypes.DATE, OpenApiParameter.PATH)


class ListedTestSerializer(serializers.Serializer):
    test = serializers.CharField()
    recording_count = serializers.IntegerField(source="count")


class ListedVisitSerializer(serializers.Serializer):
    date = serializers.DateField(source="day")
    tests = ListedTestSerializer(many=True)


class VisitTrialSerializer(serializers.Serializer):
    recording = serializers.UUIDField(source="trial.id")
    value = serializers.FloatField()
    entered = serializers.BooleanField(source="trial.entered")


class VisitResultSerializer(KindSerializer):
    key = serializers.CharField(source="result.trend.measure.key")
    name = serializers.CharField(source="result.trend.measure.name")
    unit = serializers.CharField(source="result.trend.measure.unit", allow_blank=True)
    value = serializers.FloatField(source="result.mean.value", help_text="The mean of the trials.")
    interval = serializers.ListField(
        source="result.mean.likely", child=serializers.FloatField(), allow_null=True
    )
    trials = VisitTrialSerializer(source="entries", many=True)
    references = ReferenceSerializer(source="result.mean.references", many=True)
    since_last = ChangeSinceSerializer(source="result.step", allow_null=True)
    cautions = serializers.ListField(child=serializers.CharField())


class UncountedSerializer(serializers.Serializer):
    recording = serializers.UUIDField(source="walk.pk")
    reason = serializers.CharField()


class VisitDetailSerializer(serializers.Serializer):
    subject = serializers.UUIDField(source="subject.pk")
    date = serializers.DateField(source="day")
    results = VisitResultSerializer(source="sections", many=True)
    not_counted = UncountedSerializer(source="uncounted", many=True)
    waiting = serializers.IntegerField(help_text="Walks being analysed. Until 0, none is judged.")


class SubjectVisits(Resource):
    model, filter_backends, pagination_class = Subject, (), Pagination

    @extend_schema(operation_id="subjects_visits_list", responses=ListedVisitSerializer(many=True))
    @action(detail=True, url_path="visits/")
    def visits(self, request: Request, pk: Any) -> Response:
        """The days on which the subject was recorded in the clinic, the latest first."""
        subject = self.get_object()
        days: Any = visits.days_of(subject)
        listed: Any = visits.listed(subject, self.paginate_queryset(days) or [])
        audit.record(self.user, Action.VIEWED, subject, "visits")
        return self.get_paginated_response(ListedVisitSerializer(listed, many=True).data)

    @extend_schema(responses=VisitDetailSerializer, parameters=[DAY])
    @action(detail=True, url_path="visits/<day:day>/")
    def visit(self, request: Request, pk: Any, day: date) -> Response:
        """Each test's score on that day, its references, and its change since the last visit."""
        visit = visits.visit_on(self._visitor(day), day)
        audit.record(self.user, Action.VIEWED, visit.subject, "a visit")
        headers = {"Retry-After": "1"} if visit.waiting else None
        return Response(VisitDetailSerializer(visit).data, headers=headers)

    @extend_schema(
        operation_id="subjects_visits_report_pdf_retrieve",
        responses={(200, exports.PDF): FILE},
        parameters=[DAY],
    )
    @action(detail=True, url_path="visits/<day:day>/report.pdf")
    def visit_report(self, request: Request, pk: Any, day: date) -> HttpResponseBase:
        """The visit under the clinic's name and logo."""
        made = exports.visit_report(self.user, self._visitor(day), day)
        return download(made.content, made.name, made.content_type)

    def _visitor(self, day: date) -> Subject:
        subject = self.get_object()
        if not visits.walks_of(subject, day).exists():
            raise Http404
        return subject
