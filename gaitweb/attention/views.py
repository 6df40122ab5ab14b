from uuid import UUID

from django.http import HttpResponse
from django.shortcuts import redirect, render
from django.urls import reverse
from django.views.decorators.http import require_POST

from gaitweb.accounts.access import SignedInRequest
from gaitweb.attention import services
from gaitweb.galleries.access import galleries_of, subject_or_404
from gaitweb.web.pages import page_of, reporting

ON_FIRST_PAGE = 5


def summary(request: SignedInRequest) -> HttpResponse:
    """The top of the first page."""
    found = services.listing(galleries_of(request.user))
    context = {"found": found, "lines": found.open[:ON_FIRST_PAGE], "days": services.RECENT_DAYS}
    return render(request, "attention/summary.html", context)


def everything(request: SignedInRequest) -> HttpResponse:
    show = request.GET.get("show", "")
    found = services.listing(galleries_of(request.user), older=show == "older")
    lines = found.seen if show == "seen" else found.open
    if reason := request.GET.get("reason"):
        lines = [line for line in lines if line.reason == reason]
    context = {"found": found, "page": page_of(request, list(lines)), "show": show}
    return render(request, "attention/list.html", context | {"days": services.RECENT_DAYS})


@require_POST
def seen(request: SignedInRequest, subject_id: UUID) -> HttpResponse:
    subject = subject_or_404(request, subject_id)
    with reporting(request, f"Marked as seen for {subject.code}. It returns if it gets worse."):
        services.mark_seen(request.user, subject, request.POST.get("id", ""))
    if "list" not in request.POST:
        return redirect("home")
    return redirect(reverse("attention", query=request.GET))
