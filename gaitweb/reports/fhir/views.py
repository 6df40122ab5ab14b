"""The downloads of a visit and a subject. One too large for a bundle is offered in parts."""

from datetime import date
from functools import partial
from uuid import UUID

from django.http import Http404, HttpResponseBase
from django.shortcuts import render
from django.urls import reverse

from gaitweb.accounts.access import SignedInRequest
from gaitweb.galleries.access import subject_or_404
from gaitweb.reports import visits
from gaitweb.reports.fhir import bundles
from gaitweb.reports.views.files import file_or_refusal


def download(
    request: SignedInRequest, subject_id: UUID, day: date | None = None
) -> HttpResponseBase:
    subject = subject_or_404(request, subject_id)
    if day and not visits.walks_of(subject, day).exists():
        raise Http404
    back = reverse("visit", args=[subject.pk, day]) if day else subject.get_absolute_url()
    if "page" not in request.GET and len(parts := bundles.parts_of(subject, day)) > 1:
        context = {"subject": subject, "parts": parts, "back": back, "most": bundles.MOST_WALKS}
        return render(request, "reports/fhir_parts.html", context)
    export = partial(bundles.of_subject, day=day, page=request.GET.get("page", "1"))
    return file_or_refusal(request, subject, export, back)
