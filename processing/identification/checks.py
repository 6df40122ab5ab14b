"""Checks on the name that a walk is filed or enrolled under."""

from dataclasses import dataclass, replace
from typing import Literal

from processing.identification.auto import AutoMatcher
from processing.identification.protocol import Query
from processing.problems import Notice

__all__ = ["EnrolmentCheck", "Filing", "check_enrolment", "check_filing"]


@dataclass(frozen=True)
class Filing:
    verdict: Literal["consistent", "doubtful", "fits_another", "not_enrolled"]
    better_subject: str | None = None


@dataclass(frozen=True)
class EnrolmentCheck:
    quality: float  # 0 to 1
    weak: bool
    warnings: tuple[Notice, ...] = ()
    same_as: str | None = None  # another subject whom this walk matches


def check_filing(matcher: AutoMatcher, query: Query, claimed_subject: str) -> Filing:
    """Verify a walk against the subject that it is filed under."""
    answer = matcher.search(replace(query, top=len(matcher.entries)))
    subjects = [candidate.subject for candidate in answer.ranking]
    if claimed_subject not in subjects:
        return Filing("not_enrolled")
    if subjects[0] == claimed_subject:
        return Filing("consistent")
    return Filing("fits_another", answer.decision) if answer.decision else Filing("doubtful")


def check_enrolment(matcher: AutoMatcher, query: Query, subject: str) -> EnrolmentCheck:
    """Judge a walk that is about to be enrolled for `subject`."""
    quality = 1 / (1 + float(query.template["variance"].mean()))
    named = matcher.search(query).decision
    return EnrolmentCheck(quality, quality < 0.5, same_as=None if named == subject else named)
