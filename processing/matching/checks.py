"""Checks on the name that a walk is filed or enrolled under.

Both start from `screened`, the result of `AutoMatcher.screen`, so that the search and the checks
share one pass over the gallery. Put the walk's own key in `Query.without` if it is enrolled.
"""

from dataclasses import dataclass, replace
from typing import Literal

import numpy as np

from processing.matching.auto.matcher import SHORTLIST, AutoMatcher
from processing.matching.auto.screening import Screening
from processing.matching.protocol import Query, Strictness, Template
from processing.problems import Notice

__all__ = ["EnrolmentCheck", "Filing", "check_enrolment", "check_filing"]

# Most walks are filed rightly, so somebody else must be this much likelier, as a logarithm.
MIX_UP_EVIDENCE = 2.5

LEAST_STEADY_S, AMPLE_STEADY_S = 3.5, 20.0  # a 6 s walk from standing holds about 4.5 s
LEAST_REGULARITY, AMPLE_REGULARITY = 0.7, 0.9
LEAST_RATE_HZ, AMPLE_RATE_HZ = 19.0, 45.0  # a nominal 20 Hz and 50 Hz pass

SHORT_WALK = Notice(
    "short_walk",
    "This walk holds only two or three steady strides, so the person may not be recognised from "
    "it. Enrol a walk of 20 seconds or more as well.",
)
IRREGULAR_WALK = Notice(
    "irregular_walk",
    "The strides of this walk differ much from each other, so the person may not be recognised "
    "from it. Check that the sensor sits firmly, and enrol a straight walk at an even pace.",
)
COARSE_WALK = Notice(
    "coarse_walk",
    "This walk was recorded at too low a rate to show the detail of a stride, so the person may "
    "not be recognised from it. Enrol a walk recorded at 50 samples a second or more.",
)
ENROLLED_ALREADY = Notice(
    "enrolled_already",
    "This walk resembles those of a subject with another code. "
    "They may be two people who walk alike, or one who was entered twice.",
)


@dataclass(frozen=True)
class Filing:
    verdict: Literal["consistent", "doubtful", "fits_another", "not_enrolled", "unchecked"]
    better_subject: str | None = None


@dataclass(frozen=True)
class EnrolmentCheck:
    quality: float  # 0 to 1; under a half is weak
    weak: bool
    warnings: tuple[Notice, ...] = ()
    same_as: str | None = None  # another subject whom this walk matches


def check_filing(
    matcher: AutoMatcher, query: Query, screened: Screening, claimed_subject: str
) -> Filing:
    """Verify a walk against the subject that it is filed under.

    A subject enrolled only with the sensor worn elsewhere counts as not enrolled.
    """
    screened = replace(screened.worn_alike(), claimed=claimed_subject)
    if claimed_subject not in screened:
        return Filing("not_enrolled")
    answer = matcher.decide(replace(query, top=2 * SHORTLIST), screened)
    scores = {each.subject: each.score for each in answer.ranking}
    own = scores.pop(claimed_subject)
    # As in a search, somebody else is as likely a stranger as any of the enrolled.
    against = np.logaddexp.reduce(np.r_[0, np.array([*scores.values()]) - np.log(len(screened))])
    if against - own < MIX_UP_EVIDENCE:
        return Filing("consistent")
    if answer.decision in (None, claimed_subject):
        return Filing("doubtful")
    return Filing("fits_another", answer.decision)


def check_enrolment(
    matcher: AutoMatcher, query: Query, screened: Screening, subject: str
) -> EnrolmentCheck:
    """Judge a walk that is about to be enrolled for `subject`."""
    marks = _marks(query.template)
    warnings = [notice for notice, mark in marks.items() if mark < 0.5]
    # The subject's own walks are left out, or they would outshine a second code of theirs.
    others = screened.without(subject)
    same_as = matcher.decide(replace(query, strictness=Strictness.STANDARD), others).decision
    if same_as is not None:
        warnings.append(ENROLLED_ALREADY)
    quality = min(marks.values())
    return EnrolmentCheck(quality, quality < 0.5, tuple(warnings), same_as)


def _marks(template: Template) -> dict[Notice, float]:
    """From 0 to 1, passing a half at the least that will do."""
    scales = {
        SHORT_WALK: (template["steady_s"], (2.0, LEAST_STEADY_S, AMPLE_STEADY_S)),
        IRREGULAR_WALK: (template["regularity"], (0.3, LEAST_REGULARITY, AMPLE_REGULARITY)),
        COARSE_WALK: (template["sample_rate_hz"], (5.0, LEAST_RATE_HZ, AMPLE_RATE_HZ)),
    }
    return {
        notice: float(np.interp(value.item(), points, (0, 0.5, 1)))
        for notice, (value, points) in scales.items()
    }
