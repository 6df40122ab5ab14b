from django.http import HttpResponse
from django.shortcuts import render

from gaitweb.accounts.access import SignedInRequest
from gaitweb.galleries.access import galleries_of, visible
from gaitweb.jobs.models import Status
from gaitweb.recordings.models import Recording, with_headlines
from gaitweb.web.pages import chosen, page_of, searched


def walks(request: SignedInRequest) -> HttpResponse:
    galleries = galleries_of(request.user)
    rows = searched(
        request, visible(request.user, Recording), "name", "notes", "subject__code", "subject__name"
    )
    if gallery := chosen(request, "gallery", galleries):
        rows = rows.filter(gallery=gallery)
    if status := request.GET.get("status"):
        rows = rows.filter(status=status)
    context = {
        "page": page_of(request, with_headlines(rows)),
        "galleries": galleries,
        "gallery": gallery,
        "statuses": list(Status),
    }
    return render(request, "recordings/walks.html", context)
