from datetime import timedelta

from django.db import transaction
from django.utils import timezone

from gaitweb.accounts.models import Action, ApiToken, User
from gaitweb.accounts.secrets import digest, new_secret
from gaitweb.accounts.services import audit

LAST_USE_PRECISION = timedelta(minutes=10)  # polling must not write on every request


@transaction.atomic
def issue(user: User, name: str) -> tuple[ApiToken, str]:
    secret = f"gw_{new_secret()}"
    token = ApiToken.objects.create(user=user, name=name, digest=digest(secret))
    audit.record(user, Action.CHANGED, user, "issued an API token")
    return token, secret


@transaction.atomic
def revoke(token: ApiToken) -> None:
    audit.record(token.user, Action.CHANGED, token.user, "revoked an API token")
    token.delete()


def owner(secret: str) -> User | None:
    try:
        token = ApiToken.objects.select_related("user").get(digest=digest(secret))
    except ApiToken.DoesNotExist:
        return None
    if not token.user.is_active:
        return None
    now = timezone.now()
    if token.last_used_at is None or now - token.last_used_at > LAST_USE_PRECISION:
        ApiToken.objects.filter(pk=token.pk).update(last_used_at=now)
    return token.user
