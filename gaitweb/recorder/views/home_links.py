"""The clinician's side of walks from home: give a link, see how it goes, and end it."""

from typing import Any
from uuid import UUID

from django.http import HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.views.decorators.http import require_POST

from gaitweb.accounts.access import SignedInRequest
from gaitweb.accounts.models import Action
from gaitweb.accounts.services import audit
from gaitweb.galleries.access import subject_or_404, visible
from gaitweb.galleries.models import Subject
from gaitweb.recorder import addresses, home
from gaitweb.recorder.forms import HomeLinkForm
from gaitweb.recorder.models import HomeLink, HomeState
from gaitweb.recordings.scores import score_of
from gaitweb.web.pages import reporting

LATEST_WALKS = 10


def listed(request: SignedInRequest, subject_id: UUID) -> HttpResponse:
    subject = subject_or_404(request, subject_id)
    form = HomeLinkForm(request, subject)
    context: dict[str, Any] = {"subject": subject, "obstacle": addresses.obstacle_at_home(request)}
    if form.is_valid():
        with form.catching():
            link, secret = home.issue(request.user, subject, **form.cleaned_data)
            url = addresses.home_url(request, secret)
            context |= {"link": link, "url": url, "code": addresses.qr_code(url)}
            context["unchecked"] = home.why_unchecked(subject, link.placement)
            return render(request, "recorder/home_link.html", context)
    audit.record(request.user, Action.VIEWED, subject, "walks from home")
    return render(request, "recorder/home_links.html", context | _so_far(subject) | {"form": form})


@require_POST
def revoke(request: SignedInRequest, home_id: UUID) -> HttpResponse:
    link = _link_or_404(request, home_id)
    with reporting(request, "The link is revoked. It adds no more walks."):
        home.revoke(request.user, link)
    return redirect("subject-home", link.subject_id)


@require_POST
def take_over(request: SignedInRequest, home_id: UUID) -> HttpResponse:
    link = _link_or_404(request, home_id)
    with reporting(request, "You now look after this link. The patient can go on using it."):
        home.take_over(request.user, link)
    return redirect("subject-home", link.subject_id)


def _link_or_404(request: SignedInRequest, home_id: UUID) -> HomeLink:
    return get_object_or_404(visible(request.user, HomeLink, "subject__gallery"), pk=home_id)


def _so_far(subject: Subject) -> dict[str, Any]:
    links = list(subject.home_links.all())
    live = [link for link in links if link.state in (HomeState.OPEN, HomeState.PAUSED)]
    walks = subject.recordings.filter(from_home=True).order_by("-walked_on", "-created_at")
    latest = walks.select_related("analysis", "template", "checked")[:LATEST_WALKS]
    return {
        "links": links,
        "live": live,
        "unchecked": home.why_unchecked(subject, live[0].placement if live else None),
        "walks": [(walk, score_of(walk)) for walk in latest],
    }
