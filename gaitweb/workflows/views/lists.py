"""The lists of walks, subjects and galleries."""

from uuid import UUID

from django.http import HttpResponse
from django.shortcuts import get_object_or_404, render

from gaitweb.accounts.access import SignedInRequest
from gaitweb.galleries.access import galleries_of, visible
from gaitweb.galleries.models import SUBJECT_TEXT, Subject
from gaitweb.identification.presentation import with_best_matches
from gaitweb.jobs.models import Status
from gaitweb.recordings.models import Recording
from gaitweb.web.pages import chosen, page_of, searched
from gaitweb.workflows.services.lists import (
    WALK_TEXT,
    galleries_with_counts,
    subjects_with_counts,
    with_clashing_codes,
    with_headlines,
)


def walks(request: SignedInRequest) -> HttpResponse:
    choices = galleries_of(request.user)
    rows = searched(request, visible(request.user, Recording), *WALK_TEXT)
    if gallery := chosen(request, "gallery", choices):
        rows = rows.filter(gallery=gallery)
    if status := request.GET.get("status"):
        rows = rows.filter(status=status)
    page = page_of(request, with_headlines(rows))
    with_best_matches(page)
    context = {
        "page": page,
        "galleries": choices,
        "gallery": gallery,
        "statuses": list(Status),
    }
    return render(request, "workflows/walks.html", context)


def subjects(request: SignedInRequest) -> HttpResponse:
    rows = searched(request, visible(request.user, Subject), *SUBJECT_TEXT)
    context = {
        "page": page_of(request, subjects_with_counts(rows).prefetch_related("gallery")),
        "has_gallery": galleries_of(request.user).filter(archived=False).exists(),
    }
    return render(request, "workflows/subjects.html", context)


def galleries(request: SignedInRequest) -> HttpResponse:
    rows = galleries_with_counts(searched(request, galleries_of(request.user), "folded"))
    return render(request, "workflows/galleries.html", {"page": page_of(request, rows)})


def gallery_subjects(request: SignedInRequest, gallery_id: UUID) -> HttpResponse:
    gallery = get_object_or_404(galleries_with_counts(galleries_of(request.user)), pk=gallery_id)
    rows = subjects_with_counts(searched(request, gallery.subjects.all(), *SUBJECT_TEXT))
    context = {"gallery": gallery, "page": page_of(request, rows)}
    context["clashing"] = with_clashing_codes(gallery.subjects.order_by("code_folded", "code"))
    return render(request, "workflows/gallery.html", context)
