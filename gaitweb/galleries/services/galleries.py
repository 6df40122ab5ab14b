from collections.abc import Collection
from typing import Any

from django.db import transaction
from django.db.models import Count, OuterRef, QuerySet, Subquery
from django.db.models.functions import Coalesce

from gaitweb.accounts.models import Action, User
from gaitweb.accounts.services import audit
from gaitweb.galleries.models import Gallery, Subject
from gaitweb.galleries.services.locking import advance, locked
from gaitweb.recordings.models import Recording


@transaction.atomic
def create(user: User | None, members: Collection[User] = (), **fields: Any) -> Gallery:
    gallery = Gallery(**fields)
    gallery.full_clean()
    gallery.save()
    gallery.members.set(members)
    audit.record(user, Action.CREATED, gallery)
    return gallery


def update(
    user: User, gallery: Gallery, members: Collection[User] | None = None, **changes: Any
) -> None:
    with locked(gallery.pk):
        gallery.refresh_from_db()
        if audit.save_changes(user, gallery, changes) & {"strictness", "voting_weights"}:
            advance(gallery)
        if members is not None and set(members) != set(gallery.members.all()):
            gallery.members.set(members)
            audit.record(user, Action.CHANGED, gallery, "members")


def with_counts(galleries: QuerySet[Gallery]) -> QuerySet[Gallery]:
    # Subqueries, since joining subjects and walks together multiplies their rows.
    def count(rows: QuerySet) -> Coalesce:
        own = rows.filter(gallery=OuterRef("pk")).order_by().values("gallery")
        return Coalesce(Subquery(own.annotate(n=Count("pk", distinct=True)).values("n")), 0)

    return galleries.annotate(
        subject_count=count(Subject.objects.all()),
        enrolled_count=count(Subject.objects.filter(recordings__template__isnull=False)),
        recording_count=count(Recording.objects.all()),
    )
