"""What every matcher offers."""

from collections.abc import Collection, Mapping
from dataclasses import dataclass, field
from datetime import date
from enum import StrEnum
from typing import Any, Protocol, TypeAlias

from processing.arrays import Floats
from processing.placement import Placement
from processing.problems import Notice
from processing.walk import Walk

Template: TypeAlias = Mapping[str, Floats]  # plain finite numbers, so that it stores without pickle


@dataclass(frozen=True)
class Entry:
    """One enrolled walk."""

    key: str  # names the walk
    subject: str
    placement: Placement
    template: Template
    pace: str | None = None  # "slow", "normal" or "fast"
    walked_on: date | None = None


class Strictness(StrEnum):
    LOOSE = "loose"
    STANDARD = "standard"
    STRICT = "strict"


@dataclass(frozen=True)
class Query:
    template: Template
    placement: Placement
    without: Collection[str] = ()  # keys to treat as not enrolled, such as the walk's own
    top: int = 10
    strictness: Strictness = Strictness.STANDARD
    voting_weights: tuple[float, ...] | None = None  # three keep the fourth adaptive; four fix it
    walked_on: date | None = None  # enrolled walks near this day count for more


@dataclass(frozen=True)
class Candidate:
    subject: str
    score: float  # higher is more alike
    key: str | None = None  # the subject's walk that fitted best, where the method has one
    details: Mapping[str, Any] = field(default_factory=dict)  # JSON: the votes behind the place


class Outcome(StrEnum):
    MATCH = "match"
    UNCERTAIN = "uncertain"
    NOBODY = "nobody"


@dataclass(frozen=True)
class Answer:
    ranking: tuple[Candidate, ...]  # best first, each subject once
    outcome: Outcome = Outcome.UNCERTAIN  # methods with no calibrated threshold never claim more
    confidence: float | None = None  # the chance that the first candidate is the walker
    pace: str | None = None
    warnings: tuple[Notice, ...] = ()

    @property
    def decision(self) -> str | None:
        return self.ranking[0].subject if self.outcome is Outcome.MATCH else None


class Matcher(Protocol):
    """A searchable set of enrolled walks. It starts empty and lives long in a worker."""

    name: str
    label: str
    version: int  # raised when old templates can no longer be compared with new ones

    def describe(self, walk: Walk) -> Template:
        """The walk's template, whatever is enrolled. Raises `UnsupportedError` with the reason."""

    def add(self, entry: Entry) -> None:
        """Enrol a walk, in place of any with the same key. Costly fitting waits for a search."""

    def remove(self, key: str) -> None:
        """Forget a walk, and all that was fitted on it."""

    def search(self, query: Query) -> Answer:
        """Rank the subjects. Raises `UnsupportedError` where the gallery does not suit."""
