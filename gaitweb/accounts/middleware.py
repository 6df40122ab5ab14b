"""Holds a signed-in user at the door until they have given their second factor."""

from collections.abc import Callable
from typing import Any, TypeVar

from django.contrib.auth.views import redirect_to_login
from django.http import HttpRequest, HttpResponse
from django.utils.deprecation import MiddlewareMixin

from gaitweb.accounts.access import SignedInRequest
from gaitweb.accounts.models import Authenticator
from gaitweb.accounts.services import second_factor

View = TypeVar("View", bound=Callable[..., Any])

VERIFIED = "second_factor"  # in the session: the id of the authenticator that was used


def before_second_factor(view: View) -> View:
    view.before_second_factor = True  # type: ignore[attr-defined]
    return view


def mark_verified(request: SignedInRequest) -> None:
    request.session.cycle_key()
    request.session[VERIFIED] = _authenticator_id(request)


class SecondFactorMiddleware(MiddlewareMixin):
    """However the user came in, and also where the session is older than the rule."""

    def process_view(self, request: Any, view: Any, *_: Any) -> HttpResponse | None:
        if not getattr(view, "login_required", True) or hasattr(view, "before_second_factor"):
            return None
        own = _authenticator_id(request)
        waits = request.session.get(VERIFIED) != own if own else second_factor.is_required()
        return redirect_to_login(request.get_full_path(), "second-factor") if waits else None


def _authenticator_id(request: HttpRequest) -> str | None:
    found = Authenticator.objects.filter(user=request.user.pk).values_list("pk", flat=True).first()
    return str(found) if found else None
