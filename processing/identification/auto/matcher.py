"""The default matcher."""

import numpy as np

from processing.identification.auto.features import window_features
from processing.identification.placements import comparable
from processing.identification.protocol import Answer, Candidate, Entry, Outcome, Query, Template
from processing.problems import Notice
from processing.walk import Walk

UNLIKE_PLACEMENT = Notice(
    "unlike_placement",
    "Some people were enrolled with the sensor worn elsewhere on the body, so they may not be "
    "recognised. Record with the sensor where it was at enrolment.",
)
MATCH_SCORE = {"loose": 0.6, "standard": 0.7, "strict": 0.8}
NOBODY_SCORE = 0.4


class AutoMatcher:
    name = "auto"
    label = "Automatic"
    version = 1

    def __init__(self) -> None:
        self.entries: dict[str, Entry] = {}

    def describe(self, walk: Walk) -> Template:
        windows = window_features(walk)
        return {"mean": windows.mean(axis=0), "variance": windows.var(axis=0)}

    def add(self, entry: Entry) -> None:
        self.entries[entry.key] = entry

    def remove(self, key: str) -> None:
        self.entries.pop(key, None)

    def search(self, query: Query) -> Answer:
        entries = [self.entries[key] for key in sorted(self.entries) if key not in query.without]
        if not entries:
            return Answer((), Outcome.NOBODY)
        means = np.array([entry.template["mean"] for entry in entries] + [query.template["mean"]])
        variance = np.mean([entry.template["variance"] for entry in entries], axis=0) + 1e-3
        white = (means - means.mean()) / np.sqrt(variance)
        white /= np.linalg.norm(white, axis=1, keepdims=True)
        scores = white[:-1] @ white[-1]
        best: dict[str, Candidate] = {}
        for row in np.argsort(-scores, kind="stable"):
            entry = entries[row]
            best.setdefault(entry.subject, Candidate(entry.subject, float(scores[row]), entry.key))
        outcome = Outcome.NOBODY if scores.max() < NOBODY_SCORE else Outcome.UNCERTAIN
        if scores.max() >= MATCH_SCORE[query.strictness]:
            outcome = Outcome.MATCH
        alike = all(comparable(entry.placement, query.placement) for entry in entries)
        return Answer(
            tuple(best.values())[: query.top],
            outcome,
            warnings=() if alike else (UNLIKE_PLACEMENT,),
        )
