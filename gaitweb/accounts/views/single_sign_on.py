"""Signing in through the hospital's OpenID Connect provider, and linking an account to it."""

from django.conf import settings
from django.contrib import messages
from django.contrib.auth import login
from django.contrib.auth.decorators import login_not_required
from django.core.exceptions import ValidationError
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.urls import reverse

from gaitweb.accounts import provider
from gaitweb.accounts.access import SignedInRequest
from gaitweb.accounts.forms import CurrentPasswordForm
from gaitweb.accounts.models import Action, User
from gaitweb.accounts.services import audit, identities
from gaitweb.web.pages import form_page, within_site

MAY_LINK, ERRAND, SIGNED_OUT = "oidc_may_link", "oidc_errand", "oidc_signed_out"  # in the session
NOT_SET_UP = "This installation has no single sign-on. An admin can set it up."


@login_not_required
def start(request: HttpRequest) -> HttpResponse:
    linking, may_link = "link" in request.GET, request.session.pop(MAY_LINK, False)
    if linking and not may_link:
        return _refused(request, ValidationError("To link, press Link it and give your password."))
    # On a shared computer, the provider may still remember the last person.
    afresh = linking or SIGNED_OUT in request.session
    request.session[ERRAND] = {"linking": linking, "next": request.GET.get("next", "")}
    try:
        _require_provider()
        return provider.send_to(request, request.build_absolute_uri(reverse("oidc-return")), afresh)
    except ValidationError as refusal:
        return _refused(request, refusal)


@login_not_required
def finish(request: HttpRequest) -> HttpResponse:
    errand = request.session.pop(ERRAND, {})
    try:
        _require_provider()
        claims = provider.claims_from(request)
        if errand.get("linking") and isinstance(request.user, User):
            identities.link(request.user, claims)
            messages.success(request, f"You can now sign in with {settings.OIDC_NAME}.")
            return redirect("account")
        user = identities.user_for(claims)
    except ValidationError as refusal:
        return _refused(request, refusal)
    login(request, user, "django.contrib.auth.backends.ModelBackend")
    audit.record(user, Action.SIGNED_IN, user, "with OpenID Connect")
    return redirect(within_site(errand.get("next", "")) or "home")


def link(request: SignedInRequest) -> HttpResponse:
    if not settings.OIDC_ISSUER:
        return _refused(request, ValidationError(NOT_SET_UP))
    form = CurrentPasswordForm(request, request.user)
    if form.is_valid():
        # A page with a link, since the content security policy lets no form lead to another site.
        request.session[MAY_LINK] = True
        return render(request, "accounts/link.html", {"provider": settings.OIDC_NAME})
    return form_page(
        request,
        form,
        title=f"Link {settings.OIDC_NAME}",
        introduction="It will then open this account, as your password does.",
        button="Continue",
        back=reverse("account"),
    )


def _require_provider() -> None:
    if not settings.OIDC_ISSUER:
        raise ValidationError(NOT_SET_UP)


def _refused(request: HttpRequest, refusal: ValidationError) -> HttpResponse:
    messages.error(request, " ".join(refusal.messages))
    return redirect("account" if request.user.is_authenticated else "sign-in")
