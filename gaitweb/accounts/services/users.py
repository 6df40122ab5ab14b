from collections.abc import Iterator
from contextlib import contextmanager
from datetime import timedelta
from typing import Any

from axes.utils import reset as lift_lockout
from django.core.exceptions import ValidationError
from django.db import transaction
from django.db.models import QuerySet
from django.urls import reverse
from django.utils import timezone

from gaitweb.accounts.models import Action, Authenticator, Identity, Invitation, Role, User
from gaitweb.accounts.secrets import digest, new_secret
from gaitweb.accounts.services import audit

INVITATION_LIFE = timedelta(days=3)


@transaction.atomic
def create(
    actor: User | None, username: str, role: str = Role.CLINICIAN, password: str | None = None
) -> User:
    user = User(username=username, role=role)
    user.set_password(password)
    user.full_clean()
    user.save()
    audit.record(actor, Action.CREATED, user, role)
    return user


@contextmanager
def taking_turns() -> Iterator[list[User]]:
    """One change to accounts at a time, under a lock on the admins' rows."""
    with transaction.atomic():
        yield list(_admins().select_for_update(no_key=True))


def update(actor: User, user: User, **changes: Any) -> None:
    with taking_turns() as admins:
        changed = audit.save_changes(actor, user, changes)
        if admins and not _admins().exists():
            raise ValidationError("This is the only admin. Make another user an admin first.")
        if "is_active" in changed and not user.is_active:
            _shut_out(user)


@transaction.atomic
def reset(actor: User | None, user: User, keep_single_sign_on: bool = False) -> str:
    """End all of the user's ways in. Returns the path that lets them back in."""
    if not user.is_active:
        raise ValidationError("This user is deactivated. Activate them first.")
    _shut_out(user)
    # A phone may be lost, and whoever misused the account may have added their own way in.
    Authenticator.objects.filter(user=user).delete()
    if not keep_single_sign_on:
        Identity.objects.filter(user=user).delete()
    audit.record(actor, Action.CHANGED, user, "reset")
    return invite(user)


def invite(user: User | None) -> str:
    secret = new_secret()
    Invitation.objects.filter(user=user).delete()
    Invitation.objects.create(
        digest=digest(secret), user=user, expires_at=timezone.now() + INVITATION_LIFE
    )
    return reverse("join", args=[secret])


def first_admin_path() -> str | None:
    return None if _an_admin_can_sign_in() else invite(None)


def open_invitation(secret: str) -> Invitation | None:
    alive = Invitation.objects.filter(digest=digest(secret), expires_at__gt=timezone.now())
    invitation = alive.select_related("user").first()
    if invitation and invitation.user is None and _an_admin_can_sign_in():
        return None
    return invitation


@transaction.atomic
def accept(invitation: Invitation, username: str, password: str) -> User:
    used, _ = Invitation.objects.filter(pk=invitation.pk).delete()
    if not used:
        raise ValidationError("This link has just been used. Ask an admin for a new one.")
    if invitation.user is None:
        return create(None, username, Role.ADMIN, password)
    set_password(invitation.user, password)
    lift_lockout(username=invitation.user.username)
    return invitation.user


@transaction.atomic
def set_password(user: User, password: str) -> None:
    user.set_password(password)
    user.save(update_fields=["password"])
    audit.record(user, Action.CHANGED, user, "password")


def _admins() -> QuerySet[User]:
    return User.objects.filter(role=Role.ADMIN, is_active=True)


def _an_admin_can_sign_in() -> bool:
    return any(admin.has_usable_password() or admin.has_single_sign_on for admin in _admins())


def _shut_out(user: User) -> None:
    user.set_unusable_password()  # sessions are tied to the password, and end with it
    user.save(update_fields=["password"])
    user.tokens.all().delete()
    Invitation.objects.filter(user=user).delete()
