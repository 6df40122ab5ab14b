"""A walk's stored rankings, arranged for reading."""

from collections.abc import Iterable, Sequence
from typing import Any, NamedTuple

from gaitweb.galleries.models import Subject
from gaitweb.identification.models import Candidate, Check, rankings_of
from gaitweb.identification.services import freshness, resemblance
from gaitweb.recordings.models import Analysis, Recording
from gaitweb.web.charts import Chart, stride_chart, stride_line
from processing.matching.auto.decision import MATCH_CONFIDENCE, NOBODY_CONFIDENCE
from processing.matching.protocol import Strictness
from processing.papers.sun.characteristics import align

CURVES = 3


def identification_panel(walk: Recording, analysis: Analysis, method: str) -> dict[str, Any]:
    rankings = rankings_of(walk)
    if (ranking := rankings.get(method) or rankings.get(walk.method)) is None:
        return {}
    others = [each for each in rankings.values() if each is not ranking]
    places = [{c.subject_id: c.place for c in each.candidates.all()} for each in others]
    candidates = list(ranking.candidates.all())
    check = Check.objects.select_related("better_subject", "same_as").filter(pk=walk.pk).first()
    return {
        "ranking": ranking,
        "rankings": rankings.values(),
        "other_rankings": others,
        "candidates": [(c, [each.get(c.subject_id) for each in places]) for c in candidates],
        "outdated": ranking.gallery_revision < walk.gallery.revision,
        "check": check,
        "question": resemblance.question_of(check) if walk.enrol else None,
        "enrolment_offered": freshness.is_offered(walk, check),
        "curves": _curves(analysis, candidates[:CURVES]),
    }


class BestMatch(NamedTuple):
    subject: Subject
    outcome: str
    confidence: float

    @property
    def unlikely(self) -> bool:
        return self.confidence < 1 - NOBODY_CONFIDENCE

    @property
    def shows_confidence(self) -> bool:
        """A high figure beside “uncertain” would read as a match."""
        return self.outcome == "match" or self.confidence < MATCH_CONFIDENCE[Strictness.STANDARD]


def with_best_matches(walks: Iterable[Any]) -> None:
    """Give each finished walk that has no subject its first candidate as `best_match`."""
    unnamed = {walk.pk: walk for walk in walks if not (walk.subject_id or walk.pending)}
    firsts = Candidate.objects.filter(
        place=1, ranking__method="auto", ranking__recording__in=list(unnamed)
    )
    for first in firsts.select_related("subject", "ranking"):
        if (ranking := first.ranking).confidence is not None:
            best = BestMatch(first.subject, ranking.outcome, ranking.confidence)
            unnamed[ranking.recording_id].best_match = best


def _curves(analysis: Analysis, candidates: Sequence[Candidate]) -> Chart | None:
    if not (candidates and (own := analysis.result["characteristics"])):
        return None
    lines = [stride_line("This walk", own["curve"], emphasis=True)]
    for candidate in candidates:
        enrolled = Analysis.objects.filter(
            recording__subject=candidate.subject_id, recording__template__isnull=False
        ).values_list("result__characteristics", flat=True)
        theirs = enrolled.filter(recording=candidate.walk_id).first()
        theirs = theirs or enrolled.exclude(recording__sha256=analysis.recording.sha256).first()
        if theirs and len(theirs["curve"]) == len(own["curve"]):
            shifted = align(theirs["curve"], own["curve"]).tolist()
            lines.append(stride_line(candidate.subject.code, shifted))
    return stride_chart("One stride of this walk, over that of the best candidates", lines)
