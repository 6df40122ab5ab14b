"""Giving a second factor at sign-in, and setting one up."""

import segno
from django.contrib import messages
from django.http import HttpResponse
from django.shortcuts import redirect, render
from django.urls import reverse
from django.views.decorators.http import require_POST

from gaitweb.accounts.access import SignedInRequest, admin_only
from gaitweb.accounts.forms import CodeForm, SetUpForm
from gaitweb.accounts.middleware import before_second_factor, mark_verified
from gaitweb.accounts.models import Action
from gaitweb.accounts.services import audit, second_factor
from gaitweb.web.pages import form_page, reporting, within_site

NEW_KEY = "second_factor_key"  # in the session, until its app has shown a right code


@before_second_factor
def verify(request: SignedInRequest) -> HttpResponse:
    if not second_factor.is_set_up(request.user):
        return redirect("second-factor-set-up")
    form = CodeForm(request)
    if form.is_valid():
        with form.catching():
            second_factor.verify(request.user, form.cleaned_data["code"])
            mark_verified(request)
            audit.record(request.user, Action.SIGNED_IN, request.user, "gave the second factor")
            return redirect(within_site(request.GET.get("next", "")) or "home")
    return render(request, "accounts/second_factor.html", {"form": form})


@before_second_factor
def set_up(request: SignedInRequest) -> HttpResponse:
    user = request.user
    if second_factor.is_set_up(user):
        return redirect("account")
    key = request.session.setdefault(NEW_KEY, second_factor.new_key())
    form = SetUpForm(request, user)
    if form.is_valid():
        with form.catching():
            codes = second_factor.set_up(user, key, form.cleaned_data["code"])
            del request.session[NEW_KEY]
            mark_verified(request)
            return render(request, "accounts/recovery_codes.html", {"codes": codes})
    picture = segno.make_qr(second_factor.key_to_scan(user, key))
    context = {
        "form": form,
        "required": second_factor.is_required(),
        "secret": second_factor.key_to_type(key),
        "picture": picture.svg_data_uri(light="#fff", omitsize=True),
    }
    return render(request, "accounts/second_factor_set_up.html", context)


def new_codes(request: SignedInRequest) -> HttpResponse:
    if not second_factor.is_set_up(request.user):
        return redirect("account")
    form = CodeForm(request)
    if form.is_valid():
        with form.catching():
            codes = second_factor.renew_recovery_codes(request.user, form.cleaned_data["code"])
            return render(request, "accounts/recovery_codes.html", {"codes": codes})
    about = {"title": "New recovery codes", "introduction": "Your earlier ones stop working."}
    return form_page(request, form, button="Make them", back=reverse("account"), **about)


def remove(request: SignedInRequest) -> HttpResponse:
    if not second_factor.is_set_up(request.user):
        return redirect("account")
    form = CodeForm(request)
    if form.is_valid():
        with form.catching():
            second_factor.remove(request.user, form.cleaned_data["code"])
            messages.success(request, "Your second factor is removed.")
            return redirect("account")
    return form_page(
        request,
        form,
        title="Remove your second factor",
        introduction="To move it to a new phone, remove it and then set it up again.",
        button="Remove",
        back=reverse("account"),
        danger=True,
    )


@admin_only
@require_POST
def require(request: SignedInRequest) -> HttpResponse:
    required = request.POST.get("required") == "yes"
    with reporting(request, f"A second factor is now {'required' if required else 'optional'}."):
        second_factor.require(request.user, required)
    return redirect("users")
