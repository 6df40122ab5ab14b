"""Walks that wait for a clinician's answer."""

from collections.abc import Iterator
from typing import Any

from django.db.models import Exists, F, OuterRef, Q, QuerySet
from django.urls import reverse

from gaitweb.attention.concerns import Concern, Reason
from gaitweb.jobs.models import Status
from gaitweb.recordings.models import Calibration, Recording
from gaitweb.reports.trials import may_be_anothers
from processing.length.calibration import METHOD

WARNINGS = "unreliable|distance_doubtful|placement_doubtful"
LOADED = (
    *("gallery", "subject", "walked_on", "file_date", "date_source", "test", "placement"),
    *("accepted", "distance_confirmed", "known_distance_m"),
    *("analysis__warning_codes", "checked__filing"),
    *("walker_confirmed", "walker_in_doubt"),
)
WORDS = {
    Reason.MIX_UP: "This walk may be another person's. Confirm whose it is, or move it.",
    Reason.UNRELIABLE: "Its figures may be far off. Accept, correct or exclude it.",
    Reason.DISTANCE: "The known distance does not fit the walk. Confirm or correct it.",
    Reason.PLACEMENT: "The phone may have been worn elsewhere than stated.",
    Reason.DATE: "The walk's file holds another date. Say which is right.",
}


def doubts(walks: QuerySet[Recording]) -> list[Concern]:
    """Walks with the same doubt and subject share a line, which leads to the latest."""
    lines: dict[tuple[Any, ...], Concern] = {}
    for walk in _suspects(walks):
        for reason in _reasons(walk):
            if (whose := (reason, walk.gallery_id, walk.subject_id)) in lines:
                lines[whose].more += 1
            else:
                lines[whose] = _concern(walk, reason)
    return list(lines.values())


def _suspects(walks: QuerySet[Recording]) -> QuerySet[Recording]:
    """The database only narrows them down. The walk's own properties decide."""
    held = Calibration.objects.filter(recording=OuterRef("pk"), method=METHOD, held=True)
    return (
        walks.filter(status=Status.DONE, excluded_because="")
        .annotate(held=Exists(held))
        .filter(
            Q(analysis__warning_codes__regex=WARNINGS)
            | Q(held=True)
            | Q(walker_in_doubt=True)
            | Q(checked__filing="fits_another")
            | Q(file_date__lt=F("walked_on"))
            | Q(file_date__gt=F("walked_on"))
        )
        .select_related("analysis", "checked")
        .only(*LOADED)
        .prefetch_related("gallery", "subject")
        .order_by("-walked_on", "-created_at")
    )


def _reasons(walk: Any) -> Iterator[Reason]:
    if may_be_anothers(walk):
        yield Reason.MIX_UP
    if walk.distance_in_doubt or walk.held:
        yield Reason.DISTANCE
    if walk.unreliable and not walk.accepted:
        yield Reason.UNRELIABLE
    elif walk.subject_id and walk.warned("placement_doubtful") and not walk.accepted:
        yield Reason.PLACEMENT
    if walk.date_in_doubt:
        yield Reason.DATE


def _concern(walk: Recording, reason: Reason) -> Concern:
    url = reverse("walk-distance" if reason == Reason.DISTANCE else "walk", args=[walk.pk])
    # The stated placement may be right, and then there is nothing to correct.
    key = f"placement {walk.pk} {walk.placement}" if reason == Reason.PLACEMENT else ""
    about = (walk.gallery, walk.subject, walk.walked_on)
    return Concern(reason, *about, WORDS[reason], url, walk.pk, key=key)
