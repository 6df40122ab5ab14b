"""A subject's page: their details, their progress, and their latest visits and walks."""

from collections.abc import Sequence
from typing import Any
from uuid import UUID

from django.http import Http404, HttpResponse
from django.shortcuts import render

from gaitweb.accounts.access import SignedInRequest
from gaitweb.accounts.models import Action
from gaitweb.accounts.services import audit
from gaitweb.galleries.access import subject_or_404
from gaitweb.galleries.models import Subject
from gaitweb.reports import visits
from gaitweb.reports.plots import lay_out
from gaitweb.reports.progress import Series, scores_of, series_of
from gaitweb.reports.references import lacks_condition
from gaitweb.reports.trials import trials_of
from gaitweb.web.pages import page_of
from gaitweb.workflows.services.lists import with_headlines

LATEST = 5  # visits, and walks. The rest are a click away.


def detail(request: SignedInRequest, subject_id: UUID) -> HttpResponse:
    subject = subject_or_404(request, subject_id)
    audit.record(request.user, Action.VIEWED, subject)
    walks = subject.recordings.order_by("-walked_on", "-created_at")
    if "page" in request.GET:
        context = {"subject": subject, "page": page_of(request, with_headlines(walks))}
        return render(request, "reports/walks.html", context)
    ids, days = walks.values("pk")[:LATEST], visits.days_of(subject)
    context = {
        "subject": subject,
        "walks": with_headlines(walks.filter(pk__in=ids)),
        "walk_count": walks.count(),
        "visits": visits.listed(subject, days[:LATEST]),
        "visit_count": len(days),
    }
    context |= _progress(subject, request.GET.get("kind"))
    return render(request, "reports/subject.html", context)


def figures(request: SignedInRequest, subject_id: UUID) -> HttpResponse:
    """The table behind the plots of walking, which the page asks for when it is opened."""
    subject = subject_or_404(request, subject_id)
    every = series_of(subject, trials_of(subject.recordings.all()))
    if (series := _chosen(every, request.GET.get("kind"))) is None:
        raise Http404
    audit.record(request.user, Action.VIEWED, subject, "progress")
    columns = [(t.measure, {point.day: point for point in t.points}) for t in series.shown_trends]
    rows = [
        (trials, [(measure, points.get(trials[0].day)) for measure, points in columns])
        for trials in reversed(series.visits)
    ]
    return render(request, "reports/figures.html", {"series": series, "rows": rows})


def _progress(subject: Subject, kind_key: str | None) -> dict[str, Any]:
    trials = trials_of(subject.recordings.all())
    every = series_of(subject, trials)
    context = {
        "trials": trials,
        "tests": [(scores, lay_out(scores.trend)) for scores in scores_of(every)],
        "lacks_condition": any(lacks_condition(subject, each.kind) for each in every),
    }
    if (series := _chosen(every, kind_key)) is None:
        return context
    return context | {
        "every_series": [each for each in every if each.walked],
        "series": series,
        "plots": [(trend, lay_out(trend)) for trend in series.shown_trends],
        "latest": series.walked[-1],
        "can_compare": sum(len(each.walked) for each in every) > 1,
    }


def _chosen(every: Sequence[Series], kind_key: str | None) -> Series | None:
    walking = [series for series in every if series.walked]
    return next((s for s in walking if s.kind.key == kind_key), walking[0] if walking else None)
