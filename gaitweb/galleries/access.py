"""Who sees what. Whatever lies outside these querysets is a 404, never a 403."""

from typing import TypeVar

from django.db.models import Model, QuerySet

from gaitweb.accounts.models import User
from gaitweb.galleries.models import Gallery

Row = TypeVar("Row", bound=Model)


def galleries_of(user: User) -> QuerySet[Gallery]:
    return Gallery.objects.all() if user.is_admin else Gallery.objects.filter(members=user)


def visible(user: User, model: type[Row], gallery: str = "gallery") -> QuerySet[Row]:
    """The rows in the user's galleries. `gallery` is the path from the model to its gallery."""
    rows = model._default_manager.all()
    return rows if user.is_admin else rows.filter(**{f"{gallery}__in": galleries_of(user)})
