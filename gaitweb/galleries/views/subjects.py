from uuid import UUID

from django.contrib import messages
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.urls import reverse

from gaitweb.accounts.access import SignedInRequest, admin_only
from gaitweb.accounts.models import Action
from gaitweb.accounts.services import audit
from gaitweb.galleries import forms
from gaitweb.galleries.access import galleries_of, visible
from gaitweb.galleries.models import Subject
from gaitweb.galleries.services import subjects
from gaitweb.recordings.models import with_headlines
from gaitweb.web.pages import chosen, form_page, page_of, searched

SUGGESTIONS = 20


def subject_or_404(request: SignedInRequest, subject_id: UUID) -> Subject:
    return get_object_or_404(
        visible(request.user, Subject).select_related("gallery"), pk=subject_id
    )


def listing(request: SignedInRequest) -> HttpResponse:
    rows = searched(request, visible(request.user, Subject), "code", "name")
    context = {
        "page": page_of(request, subjects.with_counts(rows).prefetch_related("gallery")),
        "has_gallery": galleries_of(request.user).filter(archived=False).exists(),
    }
    return render(request, "galleries/subjects.html", context)


def suggestions(request: SignedInRequest) -> HttpResponse:
    gallery = chosen(request, "gallery", galleries_of(request.user))
    rows = searched(request, Subject.objects.filter(gallery=gallery), "code", "name")
    return render(request, "galleries/suggestions.html", {"subjects": rows[:SUGGESTIONS]})


def detail(request: SignedInRequest, subject_id: UUID) -> HttpResponse:
    subject = subject_or_404(request, subject_id)
    audit.record(request.user, Action.VIEWED, subject)
    walks = with_headlines(subject.recordings.order_by("-walked_on", "-created_at"))
    context = {"subject": subject, "page": page_of(request, walks)}
    return render(request, "galleries/subject.html", context)


def create(request: SignedInRequest) -> HttpResponse:
    gallery = chosen(request, "gallery", galleries_of(request.user))
    form = forms.NewSubjectForm(request, gallery)
    if form.is_valid():
        with form.catching():
            return redirect(subjects.create(request.user, **form.cleaned_data))
    back = gallery.get_absolute_url() if gallery else reverse("subjects")
    return form_page(request, form, title="Add a subject", button="Add subject", back=back)


def edit(request: SignedInRequest, subject_id: UUID) -> HttpResponse:
    subject = subject_or_404(request, subject_id)
    title, form = f"Edit {subject.code}", forms.SubjectForm(request, subject)
    if form.is_valid():
        with form.catching():
            subjects.update(request.user, subject, **form.cleaned_data)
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
    form = forms.ConsentForm(request, initial={"consent": not subject.consent})
    if form.is_valid():
        with form.catching():
            subjects.update(request.user, subject, **form.cleaned_data)
            done = "recorded" if subject.consent else "withdrawn, and the templates are removed"
            messages.success(request, f"Consent is {done}.")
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
        title=f"{button} for {subject.code}",
        introduction=introduction,
        button=button,
        back=subject.get_absolute_url(),
        danger=subject.consent,
    )


@admin_only
def merge(request: SignedInRequest, subject_id: UUID) -> HttpResponse:
    subject = subject_or_404(request, subject_id)
    form = forms.MergeForm(request, subject)
    if form.is_valid():
        with form.catching():
            subjects.merge(request.user, subject, form.cleaned_data["subject"])
            messages.success(request, "The two records are merged.")
            return redirect(subject)
    return form_page(
        request,
        form,
        title=f"Merge another record into {subject.code}",
        introduction="For one person entered twice. The other record's walks move here, its "
        "details fill any blanks here, and it is removed. This cannot be undone.",
        button="Merge",
        back=subject.get_absolute_url(),
        danger=True,
    )


@admin_only
def erase(request: SignedInRequest, subject_id: UUID) -> HttpResponse:
    subject = subject_or_404(request, subject_id)
    form = forms.EraseForm(request, subject)
    if form.is_valid():
        subjects.erase(request.user, subject)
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
