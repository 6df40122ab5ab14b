"""A user's own password and API tokens."""

from uuid import UUID

from django.conf import settings
from django.contrib import messages
from django.contrib.auth import update_session_auth_hash
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.urls import reverse
from django.views.decorators.http import require_POST

from gaitweb.accounts.access import SignedInRequest
from gaitweb.accounts.forms import ChangePasswordForm, TokenForm
from gaitweb.accounts.services import tokens, users
from gaitweb.web.pages import form_page


def account(request: SignedInRequest) -> HttpResponse:
    form = TokenForm(request)
    secret = tokens.issue(request.user, form.cleaned_data["name"])[1] if form.is_valid() else None
    context = {"form": form, "secret": secret, "tokens": request.user.tokens.all()}
    context["provider"] = settings.OIDC_ISSUER and settings.OIDC_NAME
    return render(request, "accounts/account.html", context)


@require_POST
def revoke_token(request: SignedInRequest, token_id: UUID) -> HttpResponse:
    tokens.revoke(get_object_or_404(request.user.tokens, pk=token_id))
    messages.success(request, "The token is revoked.")
    return redirect("account")


def change_password(request: SignedInRequest) -> HttpResponse:
    form = ChangePasswordForm(request, request.user)
    if form.is_valid():
        users.set_password(request.user, form.cleaned_data["password"])
        update_session_auth_hash(request, request.user)
        messages.success(request, "Your password is changed, and you are signed out elsewhere.")
        return redirect("account")
    title = "Change password"
    return form_page(request, form, title=title, button=title, back=reverse("account"))
