"""Real declines among many subjects. Each is judged once, and again when their walks change."""

from contextlib import suppress
from dataclasses import asdict
from datetime import date
from importlib.metadata import version
from typing import Any
from uuid import UUID

from django.db import IntegrityError, transaction
from django.db.models import Count, F, Max, Min, Q, QuerySet
from django.utils.http import urlencode

from gaitweb.accounts.models import Action, AuditEvent
from gaitweb.attention.concerns import Concern, Reason
from gaitweb.attention.models import Judgement
from gaitweb.galleries.models import Subject
from gaitweb.jobs.models import PENDING
from gaitweb.recordings.models import Recording
from gaitweb.reports.decline import real_declines
from gaitweb.reports.trials import trials_by_subject

WALKS_AT_ONCE = 2000  # judged for one request, so that none takes long
RELEASE = version("gaitweb")  # another may have other retest errors


def declines(recent: QuerySet[Recording], since: date) -> tuple[list[Concern], int]:
    """Of the subjects who have a recent walk, and how many of them are yet to be judged."""
    subject_ids = recent.order_by().values("subject")
    walks = _walks_by_subject(subject_ids)
    stored = Judgement.objects.filter(subject__in=subject_ids)
    rows = list(stored.values_list("subject", "stamp", "declines"))
    stamps, found = {pk: stamp for pk, stamp, _ in rows}, {pk: own for pk, _, own in rows}

    due, load, unjudged = {}, 0, 0
    for pk, (stamp, count, waiting) in walks.items():
        if waiting or stamps.get(pk) == stamp:  # while walks wait, the last judgement stands
            continue
        if load < WALKS_AT_ONCE:
            due[pk], load = stamp, load + count
        else:
            unjudged += 1
    found |= _judge(due, since)

    listed = [(pk, each) for pk in walks for each in found.get(pk, ()) if each["day"] >= str(since)]
    subjects = Subject.objects.select_related("gallery").in_bulk({pk for pk, _ in listed})
    return [_concern(subjects[pk], each) for pk, each in listed if pk in subjects], unjudged


def _walks_by_subject(subject_ids: QuerySet) -> dict[UUID, tuple[str, int, int]]:
    """A stamp, the number of walks and the number that wait, for those who walked on two days.

    The stamp changes when a walk comes, goes or is measured again, and with any audited edit.
    """
    edits = AuditEvent.objects.filter(subject_id__in=subject_ids, action=Action.CHANGED)
    edited = dict(edits.order_by().values_list("subject_id").annotate(Count("action")))
    rows = (
        Recording.objects.filter(subject__in=subject_ids)
        .values("subject")
        .alias(first=Min("walked_on"), last=Max("walked_on"))
        .annotate(
            count=Count("pk"),
            waiting=Count("pk", filter=Q(status__in=PENDING)),
            finished=Max("finished_at"),
        )
        .filter(first__lt=F("last"))
        .order_by("-last")
        .values_list("subject", "count", "waiting", "finished")
    )
    return {
        pk: (f"{RELEASE} {count} {edited.get(pk, 0)} {finished}", count, waiting)
        for pk, count, waiting, finished in rows
    }


def _judge(stamps: dict[UUID, str], since: date) -> dict[UUID, list[dict[str, Any]]]:
    if not stamps:
        return {}
    trials = trials_by_subject(Recording.objects.filter(subject__in=stamps))
    found = {
        subject.pk: [
            asdict(decline) | {"day": str(decline.day)}
            for decline in real_declines(subject, trials[subject.pk], since)
        ]
        for subject in Subject.objects.filter(pk__in=trials)
    }
    # In a fixed order, so that two requests cannot deadlock.
    rows = [Judgement(subject_id=pk, stamp=stamps[pk], declines=found[pk]) for pk in sorted(found)]
    with suppress(IntegrityError), transaction.atomic():  # a subject was erased meanwhile
        Judgement.objects.bulk_create(
            rows,
            update_conflicts=True,
            unique_fields=["subject"],
            update_fields=["stamp", "declines"],
        )
    return found


def _concern(subject: Subject, decline: dict[str, Any]) -> Concern:
    return Concern(
        Reason.DECLINE,
        subject.gallery,
        subject,
        date.fromisoformat(decline["day"]),
        decline["words"],
        f"{subject.get_absolute_url()}?{urlencode({'kind': decline['kind']})}",
        key=f"decline {decline['day']} {decline['kind']}",
        level=decline["loss"],
        leeway=decline["retest_error"],
    )
