from typing import Any
from uuid import UUID

from django.contrib import messages
from django.core.exceptions import ValidationError
from django.http import HttpResponse
from django.shortcuts import redirect, render

from gaitweb.accounts.access import SignedInRequest
from gaitweb.galleries.access import visible
from gaitweb.recordings.access import walk_or_404
from gaitweb.recordings.models import Analysis, Recording
from gaitweb.reports.kinds import Kind
from gaitweb.reports.services import comparison
from gaitweb.reports.trials import measured
from gaitweb.web.charts import Chart, stride_chart, stride_line
from gaitweb.web.pages import chosen
from gaitweb.workflows.services.lists import with_headlines
from processing.papers.sun.characteristics import align

CHOICES = 200


def compare(request: SignedInRequest, walk_id: UUID) -> HttpResponse:
    """This walk beside `?with=`, or else beside the subject's likeliest other walk."""
    walk = walk_or_404(request, walk_id)
    walks = visible(request.user, Recording).select_related("gallery", "subject")
    walk = chosen(request, "walk", walks) or walk
    other = chosen(request, "with", walks) or comparison.partner(walk)
    if other is None:
        messages.info(request, "To compare this walk, its subject needs another measured walk.")
        return redirect(walk)
    context: dict[str, Any] = {"walk": walk, "pair": (walk, other)}
    try:
        compared = comparison.compare(request.user, walk, other)
    except ValidationError as refusal:
        context["refusal"] = " ".join(refusal.messages)
    else:
        pair = compared.earlier, compared.later
        context |= {"comparison": compared, "pair": pair, "strides": _strides(*pair)}
    context["choices"] = _choices(walk, other)
    return render(request, "reports/compare.html", context)


def _choices(walk: Recording, other: Recording) -> list[tuple[Recording, str]]:
    own = walk.subject.recordings.all() if walk.subject else Recording.objects.none()
    latest = with_headlines(measured(own)).order_by("-walked_on", "-created_at")[:CHOICES]
    return [(each, Kind.of(each).label) for each in dict.fromkeys([*latest, walk, other])]


def _strides(earlier: Recording, later: Recording) -> Chart | None:
    stored = Analysis.objects.filter(recording__in=(earlier, later))
    curves = dict(stored.values_list("recording", "result__characteristics__curve"))
    before, after = curves.get(earlier.pk), curves.get(later.pk)
    if not (before and after and len(before) == len(after)):
        return None
    lines = [
        stride_line("Later walk", after, emphasis=True),
        stride_line("Earlier walk", align(before, after).tolist(), dashed=True),
    ]
    return stride_chart("A typical stride of each walk", lines)
