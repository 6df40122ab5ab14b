from typing import Any

from django.conf import settings
from django.contrib.auth import login
from django.contrib.auth.decorators import login_not_required
from django.contrib.auth.views import LoginView, LogoutView
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render

from gaitweb.accounts.forms import FirstAdminForm, NewPasswordForm, SignInForm
from gaitweb.accounts.models import Action
from gaitweb.accounts.services import audit, second_factor, users
from gaitweb.accounts.views.single_sign_on import SIGNED_OUT
from gaitweb.web.errors import refuse


class SignIn(LoginView):
    template_name = "accounts/sign_in.html"
    form_class = SignInForm

    def get_context_data(self, **more: Any) -> dict[str, Any]:
        provider = settings.OIDC_ISSUER and settings.OIDC_NAME
        return super().get_context_data(provider=provider, **more)

    def form_valid(self, form: Any) -> HttpResponse:
        user = form.get_user()
        detail = "gave the password, not yet the code" if second_factor.is_set_up(user) else ""
        audit.record(user, Action.SIGNED_IN, user, detail)
        return super().form_valid(form)


class SignOut(LogoutView):
    def post(self, request: HttpRequest, *args: Any, **options: Any) -> HttpResponse:
        response = super().post(request, *args, **options)
        if settings.OIDC_ISSUER:
            request.session[SIGNED_OUT] = True
        return response


@login_not_required
def join(request: HttpRequest, secret: str) -> HttpResponse:
    if (invitation := users.open_invitation(secret)) is None:
        message = "This link has been used or has expired. Ask an admin for a new one."
        return refuse(request, 404, "not_found", message)
    form = (NewPasswordForm if invitation.user else FirstAdminForm)(request, invitation.user)
    if form.is_valid():
        with form.catching():
            typed = form.cleaned_data
            user = users.accept(invitation, typed.get("username", ""), typed["password"])
            login(request, user, "django.contrib.auth.backends.ModelBackend")
            audit.record(user, Action.SIGNED_IN, user, "with a one-time link")
            return redirect("home")
    return render(request, "accounts/join.html", {"form": form, "invited": invitation.user})
