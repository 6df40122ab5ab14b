"""Downloads."""

from collections.abc import Callable
from datetime import date
from functools import partial
from typing import Any
from uuid import UUID

from django.contrib import messages
from django.core.exceptions import ValidationError
from django.http import Http404, HttpResponseBase
from django.shortcuts import get_object_or_404, redirect
from django.urls import reverse

from gaitweb.accounts.access import SignedInRequest, admin_only
from gaitweb.galleries.access import galleries_of, subject_or_404
from gaitweb.recordings.access import walk_or_404
from gaitweb.reports import visits
from gaitweb.reports.services import exports
from gaitweb.web.downloads import download

Exporter = Callable[[Any, Any], exports.Export]


def walk_file(request: SignedInRequest, walk_id: UUID, export: Exporter) -> HttpResponseBase:
    return file_or_refusal(request, walk_or_404(request, walk_id), export)


def subject_file(request: SignedInRequest, subject_id: UUID, export: Exporter) -> HttpResponseBase:
    return file_or_refusal(request, subject_or_404(request, subject_id), export)


def visit_report(request: SignedInRequest, subject_id: UUID, day: date) -> HttpResponseBase:
    subject = subject_or_404(request, subject_id)
    if not visits.walks_of(subject, day).exists():
        raise Http404
    back = reverse("visit", args=[subject.pk, day])
    return file_or_refusal(request, subject, partial(exports.visit_report, day=day), back)


def gallery_file(request: SignedInRequest, gallery_id: UUID, export: Exporter) -> HttpResponseBase:
    return file_or_refusal(
        request, get_object_or_404(galleries_of(request.user), pk=gallery_id), export
    )


@admin_only
def everything(request: SignedInRequest, subject_id: UUID) -> Any:
    return file_or_refusal(request, subject_or_404(request, subject_id), exports.everything)


def file_or_refusal(
    request: SignedInRequest, owner: Any, export: Exporter, back: str = ""
) -> HttpResponseBase:
    try:
        file = export(request.user, owner)
    except ValidationError as refusal:
        messages.error(request, " ".join(refusal.messages))
        return redirect(back or owner)
    return download(file.content, file.name, file.content_type)
