"""A clinician's answers to what is in doubt about a walk."""

from typing import Any
from uuid import UUID

from django.contrib import messages
from django.core.exceptions import ValidationError
from django.http import HttpResponse
from django.shortcuts import redirect, render
from django.views.decorators.http import require_POST

from gaitweb.accounts.access import SignedInRequest
from gaitweb.galleries.services.locking import held
from gaitweb.recordings.access import walk_or_404
from gaitweb.recordings.forms import DistanceForm, ExclusionForm
from gaitweb.recordings.models import DateSource, Enrolment, Recording
from gaitweb.web.pages import form_page, reporting
from gaitweb.workflows.services import confirming, corrections

CHANGED_SINCE = "This walk has changed since you opened it, so nothing was saved. Look again."


@require_POST
def answer(request: SignedInRequest, walk_id: UUID) -> HttpResponse:
    """One of the buttons beside a caution. It holds only for the figures that were shown."""
    walk = walk_or_404(request, walk_id)
    with reporting(request), held(walk):
        changes = _answers(walk).get(request.POST.get("answer", ""))
        if changes is None or walk.pending or request.POST.get("revision") != str(walk.revision):
            raise ValidationError(CHANGED_SINCE)
        corrections.require_filed_under(walk, request.POST.get("filed_under"))
        corrections.update_walk(request.user, walk, **changes)
    return redirect(walk)


def exclude(request: SignedInRequest, walk_id: UUID) -> HttpResponse:
    walk = walk_or_404(request, walk_id)
    with held(walk):
        form = ExclusionForm(request, walk)
        if form.is_valid():
            with form.catching():
                corrections.update_walk(request.user, walk, **form.cleaned_data)
                return redirect(walk)
    return form_page(
        request,
        form,
        title="Leave this walk out of trends",
        introduction="It stays in the record with your reason, and can be put back. "
        "If its known distance is wrong, correct that too: it calibrates other walks.",
        button="Leave it out",
        back=walk.get_absolute_url(),
    )


def distance(request: SignedInRequest, walk_id: UUID) -> HttpResponse:
    """What confirming the known distance would change, and the button that does it."""
    walk = walk_or_404(request, walk_id)
    form = DistanceForm(request, initial={"known_distance_m": walk.known_distance_m})
    try:
        if form.is_valid():
            confirming.confirm(request.user, walk, **form.cleaned_data)
            messages.success(request, "The distance is confirmed.")
            return redirect(walk)
        context = {"walk": walk, "form": form, "effects": confirming.effects(walk)}
    except ValidationError as refusal:
        messages.error(request, " ".join(refusal.messages))
        return redirect(walk)
    return render(request, "workflows/distance.html", context)


def _answers(walk: Recording) -> dict[str, dict[str, Any]]:
    answers: dict[str, dict[str, Any]] = {
        "accept": {"accepted": True},
        "unaccept": {"accepted": False},
        "walker": {"walker_confirmed": True},
        "decline": {"enrolment": Enrolment.DECLINED},
        "include": {"excluded_because": ""},
    }
    if walk.date_in_doubt:
        answers["keep_date"] = {"date_source": DateSource.CONFIRMED}
        answers["file_date"] = {"walked_on": walk.file_date, "date_source": DateSource.FILE}
    if hasattr(walk, "analysis") and (placement := walk.analysis.result.get("suggested_placement")):
        answers["placement"] = {"placement": placement}
    return answers
