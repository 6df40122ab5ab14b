"""A subject's visits, one visit, and how one walk stands within its day."""

from datetime import date
from typing import Any
from uuid import UUID

from django.http import Http404, HttpResponse
from django.shortcuts import render
from django.utils import timezone

from gaitweb.accounts.access import SignedInRequest
from gaitweb.accounts.models import Action
from gaitweb.accounts.services import audit
from gaitweb.galleries.access import subject_or_404
from gaitweb.recordings.access import walk_or_404
from gaitweb.reports import visits
from gaitweb.reports.models import Clinic
from gaitweb.reports.plots import lay_out
from gaitweb.reports.references import lacks_condition
from gaitweb.reports.results import series_until, standing_in
from gaitweb.reports.trials import trials_of
from gaitweb.web.pages import page_of


def listing(request: SignedInRequest, subject_id: UUID) -> HttpResponse:
    subject = subject_or_404(request, subject_id)
    audit.record(request.user, Action.VIEWED, subject, "visits")
    page = page_of(request, visits.days_of(subject))
    context = {"subject": subject, "page": page, "visits": visits.listed(subject, list(page))}
    return render(request, "reports/visits.html", context)


def detail(request: SignedInRequest, subject_id: UUID, day: date) -> HttpResponse:
    subject = subject_or_404(request, subject_id)
    if day not in (days := visits.days_of(subject)):
        raise Http404
    audit.record(request.user, Action.VIEWED, subject, "a visit")
    visit = visits.visit_on(subject, day)
    context = {
        "subject": subject,
        "visit": visit,
        "clinic": Clinic.current(),
        "is_today": day == timezone.localdate(),
        "sections": [(section, lay_out(section.result.trend)) for section in visit.sections],
        "earlier": max((each for each in days if each < day), default=None),
        "later": min((each for each in days if each > day), default=None),
        "lacks_condition": any(lacks_condition(subject, s.result.kind) for s in visit.sections),
    }
    return render(request, "reports/visit.html", context)


def standing(request: SignedInRequest, walk_id: UUID) -> HttpResponse:
    """A part of the walk's page."""
    walk = walk_or_404(request, walk_id)
    context: dict[str, Any] = {"walk": walk, "subject": walk.subject}
    if subject := walk.subject:
        series = series_until(walk, subject, trials_of(subject.recordings.all(), prefer=walk.pk))
        if series and (found := standing_in(series, walk)):
            context |= {"standing": found, "lacks_condition": lacks_condition(subject, series.kind)}
    return render(request, "reports/standing.html", context)
