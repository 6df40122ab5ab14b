"""A walk's revisions, arranged for reading."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from datetime import datetime
from typing import Any

from django.db.models import Prefetch

from gaitweb.recordings.models import Analysis, Cause, Recording, WalkTest
from gaitweb.recordings.presentation import HEADLINE, Reading, readings
from gaitweb.recordings.scores import Score, score_in
from gaitweb.recordings.services.revisions import figures_of
from processing.trial import FROM_A_CHAIR


@dataclass(frozen=True)
class Entry:
    number: int
    version: int | None
    figures: Mapping[str, Any] | None
    since: datetime
    causes: Sequence[Cause]  # of its replacing the one before

    @property
    def score(self) -> Score | None:
        return score_in((self.figures or {}).get("test_result") or {}, WalkTest.FREE)

    @property
    def headline(self) -> list[Reading]:
        if not self.figures or (self.figures.get("test_result") or {}).get("test") in FROM_A_CHAIR:
            return []
        return [readings(self.figures)[key] for key in HEADLINE]


def history(walk: Recording) -> list[Entry]:
    """The newest first, which is the walk's present state."""
    causes = Prefetch("causes", Cause.objects.select_related("user", "source"))
    entries: list[Entry] = []
    reasons: list[Cause] = []
    since = walk.created_at
    for past in walk.revisions.prefetch_related(causes):
        entries.append(Entry(past.number, past.version, past.figures, since, reasons))
        since, reasons = past.replaced_at, list(past.causes.all())
    now = Analysis.objects.defer("trace").filter(recording=walk).first()
    version, figures = (now.version, figures_of(now.result)) if now else (None, None)
    return [Entry(walk.revision, version, figures, since, reasons), *reversed(entries)]


def as_json(walk: Recording) -> list[dict[str, Any]]:
    """It names only walks that are still the same subject's."""
    own = set(
        map(str, walk.subject.recordings.values_list("pk", flat=True) if walk.subject else ())
    )
    return [_entry(entry, own) for entry in history(walk)]


def _entry(entry: Entry, own: set[str]) -> dict[str, Any]:
    figures = entry.figures
    if figures and "calibrated_by" in figures:
        figures = {**figures, "calibrated_by": [k for k in figures["calibrated_by"] if k in own]}
    causes = [
        {
            "kind": cause.kind,
            "words": cause.words,
            "username": cause.user and cause.user.username,
            "at": cause.at,
            "recording": cause.source_id if str(cause.source_id) in own else None,
        }
        for cause in entry.causes
    ]
    return vars(entry) | {"figures": figures, "causes": causes}
