"""The quick look at every enrolled walk, which picks the few subjects worth a close one."""

from collections.abc import Collection
from dataclasses import dataclass, replace
from enum import IntEnum
from typing import NamedTuple

import numpy as np

from processing.arrays import Flags, Floats, Ints
from processing.matching.auto import alignment, embedding
from processing.matching.auto.alignment import Harmonics, as_harmonics
from processing.matching.gallery import Gallery
from processing.matching.placements import worn_at
from processing.matching.protocol import Query

WALKS_COMPARED = 10  # of each subject
DELAYS = 48
BLOCK = 512  # walks at a time, to stay in the processor's cache


class Basis(IntEnum):
    """How well a walk can be compared with the probe. A subject's best basis alone counts."""

    WORN_ELSEWHERE = 0
    WORN_ALIKE = 1
    LEARNED = 2  # worn alike, and both have an embedding


class Screened(NamedTuple):
    subject: str
    likeness: float
    rows: list[int]  # of their nearest walks, best first
    basis: Basis


@dataclass(frozen=True)
class Screening:
    """The walks that count, with their likeness to a probe. It lasts until the gallery changes."""

    gallery: Gallery
    rows: Ints
    likeness: Floats
    bases: Ints
    claimed: str | None = None  # a subject who is shortlisted however unlike

    def __len__(self) -> int:
        """The number of subjects."""
        return int(np.count_nonzero(np.bincount(self._subjects)))

    def __contains__(self, subject: str) -> bool:
        return bool(self._of([subject]).any())

    def worn_alike(self) -> "Screening":
        return self._only(self.bases > Basis.WORN_ELSEWHERE)

    def among(self, subjects: Collection[str]) -> "Screening":
        return self._only(self._of(subjects))

    def without(self, subject: str) -> "Screening":
        return self._only(~self._of([subject]))

    def nearest(self, basis: Basis, count: int) -> list[Screened]:
        """At most `count` of the subjects on this basis, best first."""
        part = self._only(self.bases == basis)
        best = np.full(part._subjects.max(initial=0) + 1, -np.inf, np.float32)
        np.maximum.at(best, part._subjects, part.likeness)
        least = np.partition(best, -count)[-count] if count < len(best) else -np.inf
        part = part._only((best[part._subjects] >= least) | part._of([self.claimed or ""]))

        # Keys settle ties, so that workers that enrolled in different orders agree.
        owners, found = self.gallery.owners, dict[str, Screened]()
        pairs = zip(part.likeness.tolist(), part.rows.tolist(), strict=True)
        for likeness, row in sorted(pairs, key=lambda pair: (-pair[0], owners[pair[1]].key)):
            subject = owners[row].subject
            rows = found.setdefault(subject, Screened(subject, likeness, [], basis)).rows
            if len(rows) < WALKS_COMPARED:
                rows.append(row)
        return sorted(found.values(), key=lambda each: each.subject != self.claimed)[:count]

    @property
    def _subjects(self) -> Ints:
        return self.gallery.subject_numbers[self.rows]

    def _of(self, subjects: Collection[str]) -> Flags:
        return np.isin(self._subjects, self.gallery.numbers_of(subjects))

    def _only(self, kept: Flags) -> "Screening":
        return replace(
            self, rows=self.rows[kept], likeness=self.likeness[kept], bases=self.bases[kept]
        )


def screen(gallery: Gallery, query: Query, model: embedding.Model) -> Screening:
    rows, probe = gallery.rows(query.without), query.template
    if not len(rows):
        return Screening(gallery, rows, np.zeros(0), rows)
    alike = gallery.comparable_with(worn_at(query))[rows]
    bases = alike * (1 + (gallery["embedded"][rows, 0] * probe["embedded"][0]).astype(int))
    subjects = gallery.subject_numbers[rows]
    best = np.zeros(subjects.max() + 1, int)
    np.maximum.at(best, subjects, bases)
    counting = bases == best[subjects]
    rows, bases = rows[counting], bases[counting]

    likeness = np.zeros(len(rows), np.float32)
    for basis in np.unique(bases):
        chosen = bases == basis
        if basis == Basis.LEARNED:
            walks = {name: gallery[name] for name in ("embedded", "embedding", "acc_embedding")}
            likeness[chosen] = embedding.cosines(probe, walks, model)[rows[chosen]]
        else:
            outline = as_harmonics(probe["outline"])
            likeness[chosen] = _by_outline(outline, gallery["outline"], rows[chosen])
    return Screening(gallery, rows, likeness, bases)


def _by_outline(probe: Harmonics, outlines: Floats, rows: Ints) -> Floats:
    blocks = np.split(rows, range(BLOCK, len(rows), BLOCK))
    parts = (as_harmonics(outlines[block]) for block in blocks)
    return np.concatenate([alignment.best_likeness(probe, part, DELAYS) for part in parts])
