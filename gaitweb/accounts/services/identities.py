"""The users behind an OpenID Connect provider's sign-ins."""

import re
from collections.abc import Mapping
from itertools import count
from typing import Any

from django.core.exceptions import ValidationError

from gaitweb.accounts.models import Action, Identity, User
from gaitweb.accounts.services import audit, users
from processing.names import fold


def user_for(claims: Mapping[str, Any]) -> User:
    """Somebody new becomes a clinician with no gallery, under a name that nobody has."""
    with users.taking_turns():
        known = Identity.objects.filter(**_who(claims)).select_related("user").first()
        if known and not known.user.is_active:
            raise ValidationError("Your account here is deactivated. Ask an admin.")
        if known:
            return known.user
        user = users.create(None, _free_name(claims))
        Identity.objects.create(user=user, **_who(claims))
        return user


def link(user: User, claims: Mapping[str, Any]) -> None:
    """For a signed-in user who asked for it."""
    with users.taking_turns():
        if Identity.objects.filter(**_who(claims)).exclude(user=user).exists():
            raise ValidationError(
                "That sign-in already opens another account here. An admin can free it by "
                "resetting that account."
            )
        Identity.objects.update_or_create(user=user, defaults=_who(claims))
        audit.record(user, Action.CHANGED, user, "linked an OpenID Connect sign-in")


def _who(claims: Mapping[str, Any]) -> dict[str, str]:
    subject = claims["sub"]
    if not (isinstance(subject, str) and 0 < len(subject) <= 255 and subject.isprintable()):
        raise ValidationError("The provider did not say who you are. Ask an admin to check it.")
    return {"issuer": claims["iss"], "subject": subject}


def _free_name(claims: Mapping[str, Any]) -> str:
    given = str(claims.get("preferred_username") or claims.get("email") or claims.get("name") or "")
    wanted = re.sub(r"[^\w.@+-]+", "-", User.normalize_username(given)).strip("-")[:100] or "user"
    names = (wanted if number == 1 else f"{wanted}-{number}" for number in count(1))
    return next(name for name in names if not User.objects.filter(folded=fold(name)).exists())
