"""An admin's pages for other people's accounts."""

from uuid import UUID

from django.contrib import messages
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.urls import reverse

from gaitweb.accounts.access import SignedInRequest, admin_only
from gaitweb.accounts.models import User
from gaitweb.accounts.services import second_factor, users
from gaitweb.galleries.services import members
from gaitweb.web.pages import form_page, page_of, searched
from gaitweb.workflows.forms import InviteForm, ResetForm, UserForm


@admin_only
def listing(request: SignedInRequest) -> HttpResponse:
    people = User.objects.select_related("authenticator", "identity")
    rows = searched(request, people.prefetch_related("galleries"), "folded")
    context = {"page": page_of(request, rows), "required": second_factor.is_required()}
    return render(request, "workflows/users.html", context)


@admin_only
def invite(request: SignedInRequest) -> HttpResponse:
    form = InviteForm(request)
    if form.is_valid():
        with form.catching():
            user = members.create(request.user, **form.cleaned_data)
            return _show_link(request, user, users.invite(user))
    return form_page(
        request,
        form,
        title="Invite a user",
        introduction="You get a link to pass on, with which they choose their own password.",
        button="Create the link",
        back=reverse("users"),
    )


@admin_only
def edit(request: SignedInRequest, user_id: UUID) -> HttpResponse:
    with users.taking_turns():
        user = get_object_or_404(User, pk=user_id)
        form = UserForm(request, user, initial={"galleries": user.galleries.all()})
        if form.is_valid():
            with form.catching():
                members.update(request.user, user, **form.cleaned_data)
                messages.success(request, f"{user} is saved.")
                return redirect("users")
    return form_page(
        request,
        form,
        title=user.username,
        introduction="Deactivating a user ends their password, sign-ins and API tokens.",
        button="Save",
        back=reverse("users"),
    )


@admin_only
def reset(request: SignedInRequest, user_id: UUID) -> HttpResponse:
    user = get_object_or_404(User, pk=user_id)
    form = ResetForm(request, user)
    if form.is_valid():
        with form.catching():
            return _show_link(request, user, users.reset(request.user, user, **form.cleaned_data))
    return form_page(
        request,
        form,
        title=f"Reset {user}",
        introduction="Their password, second factor and API tokens end now. "
        "You get a link with which they choose a new password.",
        button="Reset",
        back=reverse("users"),
        danger=True,
    )


def _show_link(request: SignedInRequest, user: User, path: str) -> HttpResponse:
    context = {
        "invited": user,
        "link": request.build_absolute_uri(path),
        "days": users.INVITATION_LIFE.days,
    }
    return render(request, "workflows/link.html", context)
