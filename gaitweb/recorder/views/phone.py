"""The phone's side. Nobody is signed in here, and nothing here tells who the subject is."""

from collections.abc import Callable
from functools import wraps
from typing import Any

from django.contrib.auth.decorators import login_not_required
from django.core.exceptions import ValidationError
from django.http import HttpRequest, HttpResponse, JsonResponse
from django.shortcuts import render
from django.template.loader import render_to_string
from django.utils import timezone
from django.views.decorators.csrf import csrf_exempt
from django.views.decorators.http import require_POST, require_safe

from gaitweb.recorder import arrivals, home, protocols, services
from gaitweb.recorder.forms import DeliveryForm
from gaitweb.web.errors import error_body

FREE_DURATIONS_S = {
    15: "15 seconds",
    30: "30 seconds",
    60: "1 minute",
    120: "2 minutes",
    360: "6 minutes",
    600: "10 minutes",
}
USUAL_DURATION_S = 30
REFUSALS = {"link_closed": 410, "link_used": 409, "link_paused": 423, "enough_for_today": 429}
TRY_AGAIN_S = 3600
View = Callable[..., HttpResponse]


def posted_by_phone(view: View) -> View:
    """Hands the view the fields that were sent, and answers its refusals in JSON."""

    @login_not_required
    @csrf_exempt  # no cookie gives any right here: the link and its ticket do
    @require_POST
    @wraps(view)
    def answer(request: HttpRequest, **route: str) -> HttpResponse:
        form = DeliveryForm(request.POST)
        try:
            if not form.is_valid():
                raise ValidationError("This was not sent by the recorder.", "invalid")
            return view(request, form.cleaned_data, **route)
        except ValidationError as refusal:
            code = refusal.code or "invalid"
            status = REFUSALS.get(code, 400)
            headers = {"Retry-After": str(TRY_AGAIN_S)} if status in (423, 429) else {}
            body = error_body(code, refusal.messages[0])
            return JsonResponse(body, status=status, headers=headers)

    return answer


@login_not_required
@require_safe
def recorder(request: HttpRequest, secret: str) -> HttpResponse:
    link = services.open_link(secret)
    if link is None:  # the same page, since the phone may still hold a walk to send
        return _page(request, "recorder/phone.html", {"secret": secret}, status=410)
    context = {
        "secret": secret,
        "ticket": arrivals.ticket(link),
        "seconds_left": int((link.expires_at - timezone.now()).total_seconds()),
        "for_visit": link.for_visit,
        "steps": protocols.steps_of(link.trials.prefetch_related("takes")),
        "durations_s": FREE_DURATIONS_S,
        "usual_duration_s": USUAL_DURATION_S,
    }
    return _page(request, "recorder/phone.html", context)


@posted_by_phone
def deliver(request: HttpRequest, sent: dict[str, Any], secret: str) -> HttpResponse:
    services.deliver(secret, sent["ticket"], _content(request), sent["ending"], sent["trial"] or 1)
    return _received()


@posted_by_phone
def skip(request: HttpRequest, sent: dict[str, Any], secret: str) -> HttpResponse:
    services.skip(secret, sent["ticket"], sent["trial"] or 1)
    return _received()


@login_not_required
@require_safe
def from_home(request: HttpRequest) -> HttpResponse:
    """The same for every link. Its script posts the secret, which it finds after the #."""
    return _page(request, "recorder/home.html", {})


@posted_by_phone
def open_at_home(request: HttpRequest, sent: dict[str, Any]) -> HttpResponse:
    link = home.open_link(sent["secret"])
    context = {"link": link, "duration_s": protocols.duration_at_home_s(link)}
    instructions = render_to_string("recorder/instructions/home.html", context)
    return JsonResponse({"ticket": arrivals.ticket(link), "instructions": instructions})


@posted_by_phone
def deliver_from_home(request: HttpRequest, sent: dict[str, Any]) -> HttpResponse:
    home.deliver(
        sent["secret"],
        sent["ticket"],
        _content(request),
        sent["ending"],
        sent["age_s"] or 0,
        sent["utc_offset_min"],
    )
    return _received()


def _page(
    request: HttpRequest, template: str, context: dict[str, Any], status: int = 200
) -> HttpResponse:
    response = render(request, template, context, status=status)
    response["Referrer-Policy"] = "no-referrer"
    return response


def _content(request: HttpRequest) -> bytes:
    file = request.FILES.get("file")
    return file.read(arrivals.MOST_BYTES + 1) if file else b""


def _received() -> HttpResponse:
    return JsonResponse({"received": True}, status=202)
