from collections.abc import Callable
from functools import wraps
from typing import Any

from django.http import Http404, HttpRequest, HttpResponse

from gaitweb.accounts.models import User


class SignedInRequest(HttpRequest):
    """What a view gets behind LoginRequiredMiddleware."""

    user: User


def admin_only(view: Callable[..., HttpResponse]) -> Callable[..., HttpResponse]:
    """To a clinician, an admin's page does not exist."""

    @wraps(view)
    def guarded(request: SignedInRequest, *arguments: Any, **keywords: Any) -> HttpResponse:
        if not request.user.is_admin:
            raise Http404
        return view(request, *arguments, **keywords)

    return guarded
