from uuid import UUID

from django.http import Http404, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.views.decorators.http import require_POST

from gaitweb.accounts.access import SignedInRequest, admin_only
from gaitweb.jobs.models import PENDING, Status, job_kinds
from gaitweb.operations import backlog
from gaitweb.web.pages import page_of, reporting

OPEN = (*PENDING, Status.FAILED)


@admin_only
def queue(request: SignedInRequest) -> HttpResponse:
    shown = [status for status in OPEN if request.GET.get("status") == status] or OPEN
    page = page_of(request, backlog.jobs(shown, request.GET.get("q", "").strip()[:200]))
    found = backlog.objects(page)
    context = {
        "page": page,
        "rows": [(row, found[row["id"]]) for row in page if row["id"] in found],
        "counts": [(status, backlog.jobs([status]).count()) for status in OPEN],
    }
    return render(request, "operations/queue.html", context)


@admin_only
@require_POST
def retry(request: SignedInRequest, kind: str, job_id: UUID) -> HttpResponse:
    if kind not in job_kinds():
        raise Http404
    job = get_object_or_404(job_kinds()[kind], pk=job_id)
    with reporting(request, "The job is queued again."):
        backlog.retry(request.user, job)
    return redirect("queue")
