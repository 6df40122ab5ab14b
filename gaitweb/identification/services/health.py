"""Where a gallery will fail to recognise people, and why."""

from collections import Counter
from dataclasses import dataclass
from typing import Any
from uuid import UUID

from django.db.models import Count, F, Q, QuerySet

from gaitweb.galleries.models import Gallery, Subject
from gaitweb.identification.models import Evaluation, Ranking
from gaitweb.jobs.models import Status
from processing.trial import FROM_A_CHAIR

MOST_PAIRS = 50


@dataclass(frozen=True)
class Confusion:
    subject: Subject
    taken_for: Subject
    walks: int


def poorly_enrolled(gallery: Gallery) -> QuerySet[Subject]:
    """Subjects without one sound template. `template_count` tells none from only weak ones."""
    enrolled = Q(recordings__template__isnull=False)
    counted = gallery.subjects.annotate(
        template_count=Count("recordings", filter=enrolled),
        weak_count=Count("recordings", filter=enrolled & Q(recordings__checked__weak=True)),
    )
    return counted.filter(template_count=F("weak_count")).order_by("code", "id")


def latest_evaluation(gallery: Gallery) -> Evaluation | None:
    return gallery.evaluations.filter(status=Status.DONE).first()


def confusions(gallery: Gallery) -> list[Confusion]:
    """Who was taken for whom: in the last evaluation, or in the walks' own stored decisions."""
    decided = Ranking.objects.filter(
        recording__gallery=gallery,
        method="auto",
        decision__isnull=False,
        recording__walker_confirmed=False,
        recording__subject__isnull=False,
    ).exclude(Q(decision=F("recording__subject")) | Q(recording__test__in=FROM_A_CHAIR))
    counts = Counter(decided.values_list("recording__subject", "decision"))
    counts |= _evaluated(latest_evaluation(gallery))  # the larger count: both saw the same walks
    pairs = counts.most_common(MOST_PAIRS)
    subjects = gallery.subjects.in_bulk({key for pair, _ in pairs for key in pair})
    return [
        Confusion(subjects[true], subjects[named], walks)
        for (true, named), walks in pairs
        if true in subjects and named in subjects
    ]


def _evaluated(evaluation: Evaluation | None) -> Counter[Any]:
    methods = evaluation.result["methods"] if evaluation and evaluation.result else []
    cells = next((each["confusion"] for each in methods if each["method"] == "auto"), None) or []
    return Counter(
        {
            (UUID(cell["true"]), UUID(cell["named"])): cell["count"]
            for cell in cells
            if cell["named"] and cell["true"] != cell["named"]
        }
    )
