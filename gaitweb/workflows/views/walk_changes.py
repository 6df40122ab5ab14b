"""The buttons and forms that change a walk."""

from uuid import UUID

from django.contrib import messages
from django.core.exceptions import ValidationError
from django.http import Http404, HttpResponse
from django.shortcuts import redirect
from django.urls import reverse
from django.views.decorators.http import require_POST

from gaitweb.accounts.access import SignedInRequest
from gaitweb.galleries.services.locking import held
from gaitweb.recordings import forms
from gaitweb.recordings.access import walk_or_404
from gaitweb.recordings.models import Recording
from gaitweb.recordings.services import devices, entries
from gaitweb.web.forms import Form
from gaitweb.web.pages import back_or, chosen, form_page, reporting
from gaitweb.workflows.services import corrections, erasing


def edit(request: SignedInRequest, walk_id: UUID) -> HttpResponse:
    walk = walk_or_404(request, walk_id)
    with held(walk):
        form = forms.EditForm(request, walk)
        if _saved(request, walk, form):
            return redirect(walk)
    return form_page(
        request,
        form,
        title="Edit walk",
        introduction="The results follow your corrections. The original file stays as it is.",
        button="Save",
        back=walk.get_absolute_url(),
    )


def reading(request: SignedInRequest, walk_id: UUID) -> HttpResponse:
    walk = walk_or_404(request, walk_id)
    with held(walk):
        form = forms.ReadingForm(request, walk)
        if form.is_valid():
            with form.catching():
                corrections.update_walk(request.user, walk, read_options=form.cleaned_data)
                return redirect(walk)
    return form_page(
        request,
        form,
        title="How to read this file",
        introduction="Fill in only what gaitweb got wrong.",
        button="Read again",
        back=walk.get_absolute_url(),
    )


@require_POST
def trim(request: SignedInRequest, walk_id: UUID) -> HttpResponse:
    """The plot's form is posted here. If the trim takes a distance or a count, this page asks."""
    walk, introduction = walk_or_404(request, walk_id), ""
    with held(walk):
        restated = "restated" in request.POST
        form = forms.RestatedTrimForm(request) if restated else forms.TrimForm(request, walk)
        if form.is_valid() and (asked := corrections.to_restate(walk, form.cleaned_data)):
            introduction = " ".join(asked.values())
            wanted = {name: getattr(walk, name) for name in corrections.TRIM} | form.cleaned_data
            form = forms.RestatedTrimForm(None, initial=wanted)
        elif _saved(request, walk, form):
            return redirect(walk)
    back = walk.get_absolute_url()
    return form_page(
        request, form, title="Trim walk", introduction=introduction, button="Trim", back=back
    )


@require_POST
def enter(request: SignedInRequest, walk_id: UUID) -> HttpResponse:
    """The form under a test's signal is posted here, and shown again if it is refused."""
    walk = walk_or_404(request, walk_id)
    with held(walk):
        form = forms.EntriesForm(request, walk)
        if (withdraw := "withdraw" in request.POST) or form.is_valid():
            with form.catching():
                changes = entries.withdrawn() if withdraw else form.changes()
                corrections.update_walk(request.user, walk, **changes)
                return redirect(walk)
    back = walk.get_absolute_url()
    return form_page(request, form, title="Your own figures", button="Save", back=back)


@require_POST
def enrol(request: SignedInRequest, walk_id: UUID) -> HttpResponse:
    walk, wanted = walk_or_404(request, walk_id), request.POST.get("enrol") == "yes"
    with reporting(request, "The walk is enrolled." if wanted else "The walk is un-enrolled."):
        corrections.update_walk(request.user, walk, enrol=wanted)
    return redirect(walk)


@require_POST
def move(request: SignedInRequest, walk_id: UUID) -> HttpResponse:
    walk = walk_or_404(request, walk_id)
    with reporting(request), held(walk):
        corrections.require_filed_under(walk, request.POST.get("filed_under"))
        subject = chosen(request, "subject", walk.gallery.subjects.all())
        corrections.update_walk(request.user, walk, subject=subject, walker_confirmed=bool(subject))
    return back_or(request, walk.get_absolute_url())


@require_POST
def run_again(request: SignedInRequest, walk_id: UUID) -> HttpResponse:
    walk = walk_or_404(request, walk_id)
    again = corrections.rank_again if "only_rank" in request.POST else corrections.run_again
    with reporting(request):
        again(request.user, walk)
    return redirect(walk)


@require_POST
def add_device(request: SignedInRequest, walk_id: UUID) -> HttpResponse:
    walk = walk_or_404(request, walk_id)
    with reporting(request, "The device is calibrated. Choose it when you upload its walks."):
        devices.add_device(request.user, walk, **_valid(forms.DeviceForm(request)))
    return redirect(walk)


def erase(request: SignedInRequest, walk_id: UUID) -> HttpResponse:
    walk, form = walk_or_404(request, walk_id), Form(request)
    if not erasing.may_erase(request.user, walk):
        raise Http404
    if form.is_valid():
        with form.catching():
            erasing.erase_walk(request.user, walk)
            messages.success(request, "The walk is erased.")
            return redirect(walk.subject or reverse("home"))
    return form_page(
        request,
        form,
        title=f"Erase {walk}",
        introduction="The file, its results and its template are deleted. This cannot be undone.",
        button="Erase for good",
        back=walk.get_absolute_url(),
        danger=True,
    )


def _saved(request: SignedInRequest, walk: Recording, form: Form) -> bool:
    if form.is_valid():
        with form.catching():
            corrections.update_walk(request.user, walk, **form.cleaned_data)
    return form.is_valid()


def _valid(form: Form) -> dict:
    if not form.is_valid():
        raise ValidationError(
            [f"{form[name].label}: {texts[0]}" for name, texts in form.errors.items()]
        )
    return form.cleaned_data
