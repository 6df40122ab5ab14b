"""FHIR bundles. These routes sit beside those of their rows."""

from datetime import date
from typing import Any

from django.http import Http404, HttpResponse
from drf_spectacular.types import OpenApiTypes
from drf_spectacular.utils import OpenApiParameter, extend_schema
from rest_framework.decorators import action
from rest_framework.request import Request

from gaitweb.api.base import Resource
from gaitweb.api.resources.visits import DAY
from gaitweb.galleries.models import Subject
from gaitweb.recordings.models import Recording
from gaitweb.reports import visits
from gaitweb.reports.fhir import bundles

BUNDLE = {(200, bundles.FHIR): OpenApiTypes.OBJECT}
PAGE = OpenApiParameter("page", int, description="The bundle's `next` link gives the following.")


class Bundles(Resource):
    filter_backends, pagination_class = (), None


class RecordingBundles(Bundles):
    model = Recording

    @extend_schema(responses=BUNDLE)
    @action(detail=True, url_path="fhir/")
    def fhir(self, request: Request, pk: Any) -> HttpResponse:
        """The result as a FHIR R4 transaction: Patient, Observations and DiagnosticReport."""
        made = bundles.of_walk(self.user, self.get_object())
        return HttpResponse(made.content, made.content_type)


class SubjectBundles(Bundles):
    model = Subject

    @extend_schema(responses=BUNDLE, parameters=[PAGE])
    @action(detail=True, url_path="fhir/")
    def fhir(self, request: Request, pk: Any) -> HttpResponse:
        """The subject's walks and visits as a FHIR R4 transaction, the latest first."""
        return self._part(self.get_object())

    @extend_schema(responses=BUNDLE, parameters=[DAY, PAGE])
    @action(detail=True, url_path="visits/<day:day>/fhir/")
    def visit_fhir(self, request: Request, pk: Any, day: date) -> HttpResponse:
        """One visit's walks, and its report, as a FHIR R4 transaction."""
        subject = self.get_object()
        if not visits.walks_of(subject, day).exists():
            raise Http404
        return self._part(subject, day)

    def _part(self, subject: Subject, day: date | None = None) -> HttpResponse:
        page = self.request.query_params.get("page", "1")
        address = self.request.build_absolute_uri(self.request.path)
        made = bundles.of_subject(self.user, subject, day, page, address)
        return HttpResponse(made.content, made.content_type)
