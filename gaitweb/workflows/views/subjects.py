"""The forms that change, merge or erase a subject."""

from typing import Any
from uuid import UUID

from django.contrib import messages
from django.core.exceptions import ValidationError
from django.http import HttpResponse
from django.shortcuts import redirect, render
from django.views.decorators.http import require_POST

from gaitweb.accounts.access import SignedInRequest, admin_only
from gaitweb.galleries.access import subject_or_404
from gaitweb.galleries.forms import SubjectForm, find_subject
from gaitweb.galleries.services.locking import held
from gaitweb.identification.services import resemblance
from gaitweb.web.pages import back_or, chosen, form_page, reporting
from gaitweb.workflows.forms import ConsentForm, EraseForm, MergeForm
from gaitweb.workflows.services import corrections, erasing, merging


def edit(request: SignedInRequest, subject_id: UUID) -> HttpResponse:
    subject = subject_or_404(request, subject_id)
    with held(subject):
        title, form = f"Edit {subject.code}", SubjectForm(request, subject)
        if form.is_valid():
            with form.catching():
                corrections.update_subject(request.user, subject, **form.cleaned_data)
                messages.success(request, "The details are saved.")
                return redirect(subject)
    return form_page(
        request,
        form,
        title=title,
        introduction="If the height or leg length changes, every walk is measured again.",
        button="Save",
        back=subject.get_absolute_url(),
    )


def consent(request: SignedInRequest, subject_id: UUID) -> HttpResponse:
    subject = subject_or_404(request, subject_id)
    form = ConsentForm(request, initial={"consent": not subject.consent})
    if form.is_valid():
        with form.catching():
            corrections.update_subject(request.user, subject, **form.cleaned_data)
            done = "recorded" if subject.consent else "withdrawn, and the templates are removed"
            messages.success(request, f"Consent to recognition is {done}.")
            return redirect(subject)
    if subject.consent:
        button = "Withdraw consent"
        introduction = (
            "Their templates are removed at once, and they are no longer suggested as the walker "
            "of any walk. Their own walks and measurements stay."
        )
    else:
        button = "Record consent"
        introduction = (
            "A gait template is biometric data. Go on only if this person has agreed that gaitweb "
            "may keep one and recognise them by their walk. They can withdraw at any time."
        )
    return form_page(
        request,
        form,
        title=f"{button} to recognising {subject.code} by their walk",
        introduction=introduction,
        button=button,
        back=subject.get_absolute_url(),
        danger=subject.consent,
    )


@admin_only
def merge(request: SignedInRequest, subject_id: UUID) -> HttpResponse:
    subject = subject_or_404(request, subject_id)
    form = MergeForm(request, subject)
    if form.is_valid():
        with form.catching():
            merging.merge(request.user, subject, form.cleaned_data["subject"])
            messages.success(request, "The two records are merged.")
            return redirect(subject)
    context: dict[str, Any] = {"subject": subject, "form": form}
    try:
        other = find_subject(subject.gallery, form["subject"].value() or "")
    except ValidationError as refusal:
        other, context["refusal"] = None, " ".join(refusal.messages)
    if other and other != subject:
        lines = merging.side_by_side(subject, other)
        context |= {
            "other": other,
            "lines": lines,
            "conflicting": any(line.conflicts for line in lines),
            "told_apart": resemblance.are_different(subject, other),
        }
    return render(request, "workflows/merge.html", context)


@require_POST
def different(request: SignedInRequest, subject_id: UUID) -> HttpResponse:
    subject = subject_or_404(request, subject_id)
    with reporting(request, "They are recorded as different people. You will not be asked again."):
        if (other := chosen(request, "from", subject.gallery.subjects.all())) is None:
            raise ValidationError("Say which subject this one is not.")
        resemblance.dismiss(request.user, subject, other)
    return back_or(request, subject.get_absolute_url())


@admin_only
def erase(request: SignedInRequest, subject_id: UUID) -> HttpResponse:
    subject = subject_or_404(request, subject_id)
    form = EraseForm(request, subject)
    if form.is_valid():
        erasing.erase_subject(request.user, subject)
        messages.success(request, "The subject is erased. Older backups still hold their data.")
        return redirect(subject.gallery)
    return form_page(
        request,
        form,
        title=f"Erase {subject.code}",
        introduction="Their details, files, results and templates are deleted for good, and their "
        "name leaves every ranking. This cannot be undone.",
        button="Erase for good",
        back=subject.get_absolute_url(),
        danger=True,
    )
