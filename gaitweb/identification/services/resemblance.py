"""Whether two subjects who walk alike are one person. It is only ever a question."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

from django.core.exceptions import ValidationError
from django.db.models import F, Q

from gaitweb.accounts.models import Action, User
from gaitweb.accounts.services import audit
from gaitweb.galleries.models import Gallery, Subject
from gaitweb.galleries.services.locking import held, require_open
from gaitweb.identification.models import Check, DifferentPeople, Ranking

# Beyond what a slip of memory or of the tape explains.
BIRTH_YEARS_APART, HEIGHTS_APART_M = 1, 0.06
TOLD_APART_CONFIDENCE = 0.97  # one person under two codes splits the confidence between them
MOST_LOOKED_AT = 200  # walks, for a gallery's list


@dataclass(frozen=True)
class Question:
    subject: Subject
    like: Subject


def question_of(check: Check | None) -> Question | None:
    """Judged afresh each time, so that it follows new walks and corrected details."""
    if check is None or check.same_as is None or (subject := check.recording.subject) is None:
        return None
    like = check.same_as
    if any(conflicts(subject, like)) or are_different(subject, like) or _told_apart(check):
        return None
    return Question(subject, like)


def questions_in(gallery: Gallery) -> list[Question]:
    """Each pair once."""
    checks = Check.objects.filter(
        recording__gallery=gallery, recording__enrol=True, same_as__isnull=False
    ).select_related("same_as", "recording__subject")
    found = map(question_of, checks.order_by("-recording__created_at")[:MOST_LOOKED_AT])
    return list({frozenset((q.subject, q.like)): q for q in found if q}.values())


def conflicts(one: Subject, other: Subject) -> Iterator[str]:
    """The details that one person could not have both of."""
    if one.sex and other.sex and one.sex != other.sex:
        yield "sex"
    for name, most in (("birth_year", BIRTH_YEARS_APART), ("height_m", HEIGHTS_APART_M)):
        values = getattr(one, name), getattr(other, name)
        if all(values) and round(abs(values[0] - values[1]), 3) > most:
            yield name


def are_different(one: Subject, other: Subject) -> bool:
    return DifferentPeople.objects.filter(**_pair(one, other)).exists()


def dismiss(user: User, subject: Subject, other: Subject) -> None:
    """Record for good that these are two people."""
    if subject.gallery_id != other.gallery_id or subject == other:
        raise ValidationError("Choose another subject of the same gallery.")
    with held(subject) as gallery:
        require_open(gallery)
        if not gallery.subjects.filter(pk=other.pk).exists():
            raise ValidationError("The other subject has just been merged or erased.")
        if DifferentPeople.objects.get_or_create(**_pair(subject, other))[1]:
            for one, rival in ((subject, other), (other, subject)):
                audit.record(user, Action.CHANGED, one, f"told apart from subject {rival.pk}")


def hand_over(duplicate: Subject, keep: Subject) -> None:
    """Whoever was not the merged record's person is not this one's either."""
    for row in DifferentPeople.objects.filter(Q(first=duplicate) | Q(second=duplicate)):
        if (other := row.second if row.first == duplicate else row.first) != keep:
            DifferentPeople.objects.get_or_create(**_pair(keep, other))


def _pair(one: Subject, other: Subject) -> dict[str, Any]:
    first, second = sorted((one, other), key=lambda subject: subject.pk)
    return {"first": first, "second": second}


def _told_apart(check: Check) -> bool:
    """Whether a walk of either was surely matched to its own subject, with both enrolled."""
    asked = Ranking.objects.filter(recording=check.pk, method="auto")
    return Ranking.objects.filter(
        method="auto",
        recording__subject__in=(check.recording.subject_id, check.same_as_id),
        decision=F("recording__subject"),
        confidence__gte=TOLD_APART_CONFIDENCE,
        gallery_revision__gte=asked.values("gallery_revision")[:1],
    ).exists()
