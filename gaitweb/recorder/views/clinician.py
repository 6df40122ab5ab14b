"""The clinician's side: plan the visit, show the code, and watch each trial arrive."""

from datetime import timedelta
from typing import Any
from uuid import UUID

from django.conf import settings
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.utils import timezone
from django.views.decorators.http import require_POST

from gaitweb.accounts.access import SignedInRequest
from gaitweb.accounts.models import Action
from gaitweb.accounts.secrets import digest
from gaitweb.accounts.services import audit
from gaitweb.galleries.access import subject_or_404, visible
from gaitweb.recorder import addresses, protocols, services
from gaitweb.recorder.forms import plan_rows
from gaitweb.recorder.models import LinkState, RecorderLink
from gaitweb.recordings import scores
from gaitweb.web.pages import reporting

# Long enough for a rest and a 6-minute walk. Polling for ever would keep a sign-in alive.
WATCH_AFTER_NEWS = timedelta(minutes=25)


def record(request: SignedInRequest, subject_id: UUID) -> HttpResponse:
    subject = subject_or_404(request, subject_id)
    rows = plan_rows(request, subject)
    context: dict[str, Any] = {"subject": subject, "obstacle": addresses.obstacle(request)}
    if all([row.is_valid() for row in rows]):  # noqa: C419 - each row shows its own errors
        with rows[0].catching():
            trials = [trial for row in rows for trial in row.planned]
            link, secret = services.issue(request.user, subject, trials)
            url = addresses.recorder_url(request, secret)
            # No redirect: the secret is stored nowhere, so only this answer can show it.
            context |= {"url": url, "code": addresses.qr_code(url), **_arrival(link)}
            context["own_certificate"] = bool(settings.PHONES_URL)
            return render(request, "recorder/code.html", context)
    running = subject.recorder_links.filter(expires_at__gt=timezone.now()).exclude(opened_at=None)
    context |= {"rows": rows, "running": [link for link in running if link.is_open]}
    return render(request, "recorder/new.html", context)


def arrival(request: SignedInRequest, link_id: UUID) -> HttpResponse:
    """The whole page or, for a poll, the part of it that changes."""
    link = _link_or_404(request, link_id)
    context = _arrival(link)
    if "shown" not in request.GET:
        audit.record(request.user, Action.VIEWED, link.subject, "a recorder link")
        return render(request, "recorder/code.html", {"subject": link.subject, **context})
    if context["shown"] == request.GET["shown"]:
        return HttpResponse(status=204)  # or a screen reader would repeat it every second
    return render(request, "recorder/arrival.html", context)


@require_POST
def cancel(request: SignedInRequest, link_id: UUID) -> HttpResponse:
    link = _link_or_404(request, link_id)
    with reporting(request, "The code is cancelled."):
        services.cancel(request.user, link)
    return redirect(link.subject)


def _link_or_404(request: SignedInRequest, link_id: UUID) -> RecorderLink:
    links = visible(request.user, RecorderLink, "subject__gallery")
    return get_object_or_404(links.select_related("subject__gallery", "issued_by"), pk=link_id)


def _arrival(link: RecorderLink) -> dict[str, Any]:
    trials = link.trials.prefetch_related(
        "takes__recording__analysis", "takes__recording__template", "takes__recording__checked"
    )
    takes = [take for trial in trials for take in trial.arrived]
    walks = [take.recording for take in takes if take.recording]
    news_at = max([link.opened_at or link.created_at, *(take.arrived_at for take in takes)])
    stage = link.state.value
    if link.state == LinkState.EXPIRED and link.opened_at:
        stage = "overdue"
    more_may_come = link.is_open or stage == "overdue"
    watching = any(walk.pending for walk in walks) or (
        more_may_come and timezone.now() < news_at + WATCH_AFTER_NEWS
    )
    seen = [stage, watching, [trial.state for trial in trials], [walk.pending for walk in walks]]
    return {
        "link": link,
        "stage": stage,
        "watching": watching,
        "more_may_come": more_may_come,
        "shown": digest(repr(seen))[:16],
        "steps": [(step, _score(step)) for step in protocols.steps_of(trials)],
        "visit": next((walk for walk in walks if walk.subject_id == link.subject_id), None),
    }


def _score(step: protocols.Step) -> scores.Score | None:
    walk = step.trial.recording
    return scores.score_of(walk) if walk and not walk.pending else None
