"""Cumulants, principal components and a support vector machine: Sprager and Zazula, section 3.5.

Each gait cycle (`processing.papers.sprager.cumulant_features`) is projected on the components
that cover 95 % of the gallery's variance. An SVM with a Gaussian kernel assigns it to a class,
which is one subject at one pace. Departures from the paper, and choices where it is silent:

- The paper classifies cycles. Here each cycle votes for a subject, and the votes rank the walk.
  The share of the SVM's pairwise contests won settles equal votes.
- The pace is the one that the first subject's cycles favour. It is given only where that subject
  is enrolled at two paces or more, as otherwise there is nothing to choose between.
- The kernel's width follows the spread of the data, and classes weigh alike whatever their size.
- Training takes up to `MOST_TRAINING_CYCLES` cycles, shared evenly among the classes.
- Every pair of classes has its own SVM, so fitting time grows with the square of their number.
  Beyond `MOST_CLASSES` the matcher declines, and keeps only the templates.
"""

from collections import Counter, defaultdict
from collections.abc import Iterable, Mapping
from typing import NamedTuple

import numpy as np

from processing.arrays import Floats
from processing.matching.gallery import placement_warnings
from processing.matching.placements import mark_place, worn_at
from processing.matching.protocol import Answer, Candidate, Entry, Query, Template
from processing.papers.sprager.components import principal_components
from processing.papers.sprager.cumulant_features import cycle_features, spread
from processing.problems import UnsupportedError
from processing.walk import Walk

VARIANCE_SHARE = 0.95
MOST_CLASSES = 150
MOST_TRAINING_CYCLES = 4500
PENALTY = 10.0
KERNEL_GAMMA = 0.3  # over the total variance of the components


class GaitClass(NamedTuple):
    subject: str
    pace: str  # "" where the enrolment gives none


class CumulantMatcher:
    name = "cumulant"
    label = "Cumulants and SVM (Sprager and Zazula)"
    version = 1

    def __init__(self) -> None:
        self._entries: dict[str, Entry] = {}
        self._fitted: dict[frozenset[str], Classifier] = {}  # by the keys left out

    def describe(self, walk: Walk) -> Template:
        cycles = cycle_features(walk)
        return mark_place({"cycles": cycles.reshape(len(cycles), -1).astype(np.float32)}, walk)

    def add(self, entry: Entry) -> None:
        self._entries[entry.key] = entry
        self._fitted.clear()

    def remove(self, key: str) -> None:
        if self._entries.pop(key, None):
            self._fitted.clear()

    def search(self, query: Query) -> Answer:
        hidden = frozenset(key for key in query.without if key in self._entries)
        entries = [entry for key, entry in self._entries.items() if key not in hidden]
        if not entries:
            return Answer(())
        if hidden not in self._fitted:
            classifier = Classifier(cycles_by_class(entries))
            # The whole gallery's model outlives a search that leaves walks out.
            self._fitted = {keys: model for keys, model in self._fitted.items() if not keys}
            self._fitted[hidden] = classifier
        classifier = self._fitted[hidden]
        wins = classifier.wins(query.template["cycles"])
        ranking = _rank(classifier.classes, wins)
        return Answer(
            tuple(ranking[: query.top]),
            pace=_pace(classifier.classes, wins, ranking[0].subject),
            warnings=placement_warnings(worn_at(query), set(map(worn_at, entries))),
        )


def cycles_by_class(entries: Iterable[Entry]) -> dict[GaitClass, Floats]:
    """Each class's cycles, in an order that does not depend on that of the entries."""
    members = defaultdict(list)
    for entry in entries:
        members[entry.subject, entry.pace or ""].append(entry)
    if len(members) > MOST_CLASSES:
        raise UnsupportedError(
            f"This method handles up to {MOST_CLASSES} subjects, counting a subject once for each "
            f"pace enrolled, and this gallery has {len(members):,}. The other methods still work."
        )
    return {
        GaitClass(*name): np.vstack(
            [e.template["cycles"] for e in sorted(own, key=lambda e: e.key)]
        )
        for name, own in sorted(members.items())
    }


class Classifier:
    """The components and the SVM, fitted on one set of cycles."""

    def __init__(
        self, cycles: Mapping[GaitClass, Floats], variance_share: float = VARIANCE_SHARE
    ) -> None:
        if len(cycles) < 2:
            raise UnsupportedError(
                "This method learns to tell people apart, so it needs two or more enrolled."
            )
        from sklearn.svm import SVC

        self.classes = list(cycles)
        each = MOST_TRAINING_CYCLES // len(cycles)
        kept = [own[spread(len(own), each)] for own in cycles.values()]
        features = np.vstack(kept)
        self._components = principal_components(features)
        self.component_count = self._components.count_for(variance_share)
        points = self._components.project(features, self.component_count)
        self._svm = SVC(
            C=PENALTY,
            gamma=KERNEL_GAMMA / max(points.var(axis=0).sum(), 1e-12),
            class_weight="balanced",
            decision_function_shape="ovo",
            cache_size=50,
        ).fit(points, np.repeat(np.arange(len(kept)), [len(own) for own in kept]))

    def wins(self, cycles: Floats) -> Floats:
        """(cycles, classes): the share of its pairwise contests that each class wins."""
        margins = self._svm.decision_function(
            self._components.project(cycles, self.component_count)
        )
        count = len(self.classes)
        if count == 2:  # scikit-learn then gives one column, with the opposite sign
            margins = -margins[:, None]
        first, second = np.triu_indices(count, 1)
        winners = np.where(margins > 0, first, second)
        return np.array([np.bincount(row, minlength=count) for row in winners]) / (count - 1)


def _rank(classes: list[GaitClass], wins: Floats) -> list[Candidate]:
    subjects, starts = np.unique([name.subject for name in classes], return_index=True)
    best = np.maximum.reduceat(wins, starts, axis=1)  # a subject's classes are neighbours
    support = best.mean(axis=0)
    votes = np.bincount((best + 1e-6 * support).argmax(axis=1), minlength=len(subjects))
    scores = (votes + support) / (len(wins) + 1)
    return [
        Candidate(
            classes[starts[index]].subject,
            float(scores[index]),
            details={"cycle_votes": int(votes[index]), "cycles": len(wins)},
        )
        for index in np.argsort(-scores, kind="stable")
    ]


def _pace(classes: list[GaitClass], wins: Floats, subject: str) -> str | None:
    own = [index for index, name in enumerate(classes) if name.subject == subject and name.pace]
    if len(own) < 2:
        return None
    ((favourite, _),) = Counter(wins[:, own].argmax(axis=1).tolist()).most_common(1)
    return classes[own[favourite]].pace
