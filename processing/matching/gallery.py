"""The bookkeeping that the papers' matchers share: who is enrolled, and who ranks where."""

from abc import ABC, abstractmethod
from collections import Counter
from collections.abc import Callable, Collection, Iterable, Mapping
from datetime import date
from typing import Any, NamedTuple, TypeAlias

import numpy as np

from processing.arrays import Flags, Floats, Ints
from processing.matching.placements import comparable, worn_at
from processing.matching.protocol import Answer, Candidate, Entry, Query
from processing.placement import Placement
from processing.problems import Notice

Details: TypeAlias = Callable[[int], Mapping[str, Any]]
_PLACEMENTS = list(Placement)


class _Owner(NamedTuple):
    subject: str
    key: str
    placement: Placement
    walked_on: date | None


class Gallery:
    """Templates of one shape as rows of dense arrays, so that one call searches them all.

    Adding and removing take constant time on average, and reorder the rows.
    """

    def __init__(self) -> None:
        self.owners: list[_Owner] = []
        self._rows: dict[str, int] = {}
        self._arrays: dict[str, np.ndarray] = {"_numbers": np.zeros((64, 2), int)}
        self._subjects: dict[str, int] = {}  # numbered, so that arrays can group their walks
        self._numbered = 0
        self._walks: Counter[str] = Counter()
        self._placements: Counter[Placement] = Counter()

    def __len__(self) -> int:
        return len(self.owners)

    def __getitem__(self, name: str) -> Floats:
        return self._arrays[name][: len(self)]

    @property
    def subject_numbers(self) -> Ints:
        """For each row, a number that stands for its subject."""
        return self._arrays["_numbers"][: len(self), 0]

    def numbers_of(self, subjects: Iterable[str]) -> list[int]:
        return [self._subjects[subject] for subject in subjects if subject in self._subjects]

    def comparable_with(self, placement: Placement) -> Flags:
        """For each row, whether it was worn on the same part of the body."""
        alike = np.array([comparable(placement, each) for each in _PLACEMENTS])
        return alike[self._arrays["_numbers"][: len(self), 1]]

    def add(self, entry: Entry) -> None:
        self.remove(entry.key)
        row, owner = len(self), _Owner(entry.subject, entry.key, worn_at(entry), entry.walked_on)
        number = self._subjects.setdefault(owner.subject, self._numbered)
        self._numbered = max(self._numbered, number + 1)
        numbers = {"_numbers": np.array([number, _PLACEMENTS.index(owner.placement)])}
        for name, values in {**entry.template, **numbers}.items():
            if name not in self._arrays:
                self._arrays[name] = np.zeros((64, *np.shape(values)), np.float32)
            if row == len(array := self._arrays[name]):
                self._arrays[name] = np.concatenate([array, np.zeros_like(array)])
            self._arrays[name][row] = values
        self.owners.append(owner)
        self._rows[entry.key] = row
        self._walks[owner.subject] += 1
        self._placements[owner.placement] += 1

    def remove(self, key: str) -> None:
        if (row := self._rows.pop(key, None)) is None:
            return
        subject = self.owners[row].subject
        self._walks[subject] -= 1
        if not self._walks[subject]:
            del self._walks[subject], self._subjects[subject]
        self._placements[self.owners[row].placement] -= 1
        last = self.owners.pop()
        for array in self._arrays.values():
            array[row] = array[len(self)]
            array[len(self)] = 0  # an erased person's template must not linger in memory
        if row < len(self):
            self.owners[row] = last
            self._rows[last.key] = row

    def rows(self, without: Collection[str]) -> Ints:
        return np.delete(np.arange(len(self)), self._rows_of(without))

    def placements(self, without: Collection[str]) -> Iterable[Placement]:
        hidden = Counter(self.owners[row].placement for row in self._rows_of(without))
        return self._placements - hidden

    def _rows_of(self, keys: Collection[str]) -> list[int]:
        return [self._rows[key] for key in set(keys) if key in self._rows]


class NearestWalkMatcher(ABC):
    """A matcher that scores every enrolled walk and ranks each subject by their best."""

    def __init__(self) -> None:
        self.gallery = Gallery()

    @abstractmethod
    def compare(self, query: Query, rows: Ints) -> tuple[Floats, Details]:
        """A score for each of these rows, and the details behind the score at an index."""

    def add(self, entry: Entry) -> None:
        self.gallery.add(entry)

    def remove(self, key: str) -> None:
        self.gallery.remove(key)

    def search(self, query: Query) -> Answer:
        rows = self.gallery.rows(query.without)
        if not len(rows):
            return Answer(())
        scores, details = self.compare(query, rows)
        owners = self.gallery.owners
        best: dict[str, tuple[float, str, str, int]] = {}
        lowest = np.inf
        for index in np.argsort(-scores):
            score = float(scores[index])
            if len(best) >= query.top and score < lowest:
                break
            # Names settle ties, so that workers that enrolled in different orders agree.
            subject, key, *_ = owners[rows[index]]
            place = (-score, subject, key, int(index))
            best[subject] = min(best.get(subject, place), place)
            lowest = score
        ranking = tuple(
            Candidate(subject, -negated, key, details(index))
            for negated, subject, key, index in sorted(best.values())[: query.top]
        )
        enrolled = self.gallery.placements(query.without)
        return Answer(ranking, warnings=placement_warnings(worn_at(query), enrolled))


def placement_warnings(placement: Placement, enrolled: Iterable[Placement]) -> tuple[Notice, ...]:
    unlike = sorted({other.label.lower() for other in enrolled if not comparable(placement, other)})
    if not unlike:
        return ()
    message = (
        f"The sensor's place in this walk ({placement.label.lower()}) differs from that in "
        f"enrolled walks ({', '.join(unlike)}), so those people may rank too low. "
        "Record with the sensor where it was worn at enrolment."
    )
    return (Notice("unlike_placement", message),)
