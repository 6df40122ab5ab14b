"""The default matcher: a quick look at every enrolled walk, then a close one at the nearest."""

from collections.abc import Iterator
from dataclasses import replace
from datetime import date

import numpy as np

from processing.matching.auto import decision, embedding, template
from processing.matching.auto.embedding import PROBE_ONLY
from processing.matching.auto.evidence import RESPECTS, Evidence, weigh
from processing.matching.auto.screening import Basis, Screened, Screening, screen
from processing.matching.auto.trunk_stride import mean_trunk_stride
from processing.matching.gallery import Gallery, placement_warnings
from processing.matching.placements import mark_place, worn_at
from processing.matching.protocol import Answer, Candidate, Entry, Outcome, Query, Template
from processing.placement import Placement
from processing.problems import Notice
from processing.walk import Walk

SHORTLIST = 40  # subjects

UNLIKE_GRAVITY = Notice(
    "unlike_gravity",
    "Some of the walks compared were recorded with gravity and some without, so the right person "
    "may rank too low. Record acceleration with gravity, at enrolment and afterwards.",
)


class AutoMatcher:
    """Keeps the templates and nothing derived from several, so enrolling never refits."""

    name = "auto"
    label = "Automatic"
    version = 5

    def __init__(self, model: embedding.Model | None = None) -> None:
        self._gallery = Gallery()
        self._model = model or embedding.shipped_model()

    def describe(self, walk: Walk) -> Template:
        plain = template.describe(walk)
        learned = embedding.describe(mean_trunk_stride(walk), self._model)
        return mark_place({**plain, **learned}, walk)

    def add(self, entry: Entry) -> None:
        kept = {name: part for name, part in entry.template.items() if name not in PROBE_ONLY}
        self._gallery.add(replace(entry, template=kept))

    def remove(self, key: str) -> None:
        self._gallery.remove(key)

    def search(self, query: Query) -> Answer:
        return self.decide(query, self.screen(query))

    def screen(self, query: Query) -> Screening:
        return screen(self._gallery, query, self._model)

    def evidence(self, query: Query, subjects: list[Screened]) -> Evidence:
        """The close look at subjects of one basis. Its `best_walk` holds rows of the gallery."""
        probe = query.template
        rows = np.concatenate([each.rows for each in subjects])
        owners = np.repeat(np.arange(len(subjects)), [len(each.rows) for each in subjects])
        walks = {name: self._gallery[name][rows] for name in probe if name not in PROBE_ONLY}
        days = [self._gallery.owners[row].walked_on for row in rows]
        learned = None
        if subjects[0].basis is Basis.LEARNED:
            learned = embedding.cosines(probe, walks, self._model)
        found = weigh(probe, walks, owners, _days_apart(query.walked_on, days), learned)
        return found._replace(best_walk=rows[found.best_walk])

    def decide(self, query: Query, screening: Screening) -> Answer:
        """Rank these subjects, looking closely at the nearest."""
        if not (subjects := len(screening)):
            return Answer((), Outcome.NOBODY)
        # Walks worn elsewhere would make any subject worn alike stand out, so bases go apart.
        groups = [screening.nearest(basis, max(SHORTLIST, query.top)) for basis in Basis]
        close = [pair for group in groups if group for pair in self._look(query, group[:SHORTLIST])]
        close.sort(key=lambda pair: (-pair[0].score, pair[0].subject))
        ranking = [candidate for candidate, _ in close]
        chance = decision.chances(np.array([each.score for each in ranking]), subjects)
        outcome = decision.outcome(chance, query.strictness)

        first = close[0][1]
        placements = (worn_at(query), self._gallery.owners[first.rows[0]].placement)
        elsewhere = first.basis is Basis.WORN_ELSEWHERE and Placement.OTHER not in placements
        none_alike = all(each.basis is Basis.WORN_ELSEWHERE for _, each in close)
        if (outcome is Outcome.MATCH and elsewhere) or (outcome is Outcome.NOBODY and none_alike):
            outcome = Outcome.UNCERTAIN

        wanted = max(0, query.top - len(ranking))
        rest = [each for group in groups for each in group[SHORTLIST : SHORTLIST + wanted]]
        rest = sorted(rest, key=lambda each: -each.likeness)[:wanted]
        ranking += [self._far(each, ranking[-1].score) for each in rest]
        return Answer(
            ranking=tuple(ranking[: query.top]),
            outcome=outcome,
            confidence=min(float(chance[0]), decision.HIGHEST_CONFIDENCE),
            warnings=self._warnings(query, [each.rows[0] for _, each in close]),
        )

    def _look(self, query: Query, subjects: list[Screened]) -> Iterator[tuple[Candidate, Screened]]:
        found = self.evidence(query, subjects)
        scores = decision.scores(found).tolist()
        correlations = found.correlations.round(3)
        for index, each in enumerate(subjects):
            key = self._gallery.owners[found.best_walk[index]].key
            details = dict(zip(RESPECTS, correlations[index].tolist(), strict=False))
            yield Candidate(each.subject, scores[index], key, details), each

    def _far(self, each: Screened, lowest_score: float) -> Candidate:
        """A subject off the shortlist ranks below all on it, in the order of the quick look."""
        key = self._gallery.owners[each.rows[0]].key
        return Candidate(each.subject, lowest_score - (2 - each.likeness), key)

    def _warnings(self, query: Query, rows: list[int]) -> tuple[Notice, ...]:
        notices = placement_warnings(worn_at(query), self._gallery.placements(query.without))
        if (self._gallery["has_gravity"][rows] != query.template["has_gravity"]).any():
            notices += (UNLIKE_GRAVITY,)
        return notices


def _days_apart(day: date | None, others: list[date | None]) -> np.ndarray:
    """A search with no date is of a walk later than all enrolled. An undated walk is not old."""
    day = day or max(filter(None, others), default=date.min)
    return np.array([abs((other - day).days) if other else 0 for other in others])
