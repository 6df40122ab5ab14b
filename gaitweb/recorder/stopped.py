"""The home links from which walks no longer come."""

from dataclasses import dataclass
from datetime import date

from django.db.models import QuerySet
from django.utils import timezone

from gaitweb.galleries.models import Gallery
from gaitweb.recorder.models import HomeLink, HomeState


@dataclass(frozen=True)
class Stopped:
    link: HomeLink
    since: date  # the last walk or, with none, the day that the link was made
    words: str


def stopped_links(galleries: QuerySet[Gallery]) -> list[Stopped]:
    """In one query, the longest silent first. Links that ran out or were revoked are left out."""
    links = HomeLink.objects.filter(
        subject__gallery__in=galleries.filter(archived=False),
        revoked_at=None,
        expires_at__gt=timezone.now(),
    )
    found = [_described(link) for link in links if link.stopped or link.state == HomeState.PAUSED]
    return sorted(found, key=lambda each: each.since)


def _described(link: HomeLink) -> Stopped:
    since = link.silent_since
    day = f"{since.day} {since:%B}"
    if link.state == HomeState.PAUSED:
        words = "The home link is paused until a clinician takes it over."
    elif link.last_walk_on:
        words = f"No walk has come from home since {day}."
    else:
        words = f"No walk has come from home since the link was made on {day}."
    return Stopped(link, since, words)
