"""Score found foot contacts against true ones."""

from dataclasses import dataclass

import numpy as np

from processing.arrays import Floats, Ints
from processing.walk import UNKNOWN_SIDE, Walk

TOLERANCE_S = 0.25


@dataclass(frozen=True)
class StepScore:
    found: int
    true: int
    offsets_s: Floats  # found less true, for each matched contact
    sided: int  # matched contacts whose side both know
    right_sided: int

    @property
    def count_error_pct(self) -> float | None:
        return 100 * abs(self.found - self.true) / self.true if self.true else None

    @property
    def f1(self) -> float:
        """1 where every contact is matched, as it is where there are none on either side."""
        total = self.found + self.true
        return 2 * len(self.offsets_s) / total if total else 1.0

    @property
    def side_accuracy(self) -> float | None:
        return self.right_sided / self.sided if self.sided else None


def contacts_of(walk: Walk) -> tuple[Floats, Ints]:
    """The times and sides of all bouts' contacts."""
    return (
        np.concatenate([np.zeros(0), *(bout.step_times_s for bout in walk.bouts)]),
        np.concatenate([np.zeros(0, int), *(bout.sides for bout in walk.bouts)]),
    )


def match_steps(found_s: Floats, true_s: Floats, tolerance_s: float = TOLERANCE_S) -> Ints:
    """Pairs of indices (found, true) into two sorted lists. No contact is used twice."""
    pairs, found, true = [], 0, 0
    while found < len(found_s) and true < len(true_s):
        offset_s = found_s[found] - true_s[true]
        if abs(offset_s) <= tolerance_s:
            pairs.append((found, true))
        found += int(offset_s <= tolerance_s)
        true += int(offset_s >= -tolerance_s)
    return np.array(pairs, dtype=int).reshape(-1, 2)


def score_steps(
    found: tuple[Floats, Ints],
    true: tuple[Floats, Ints],
    window_s: tuple[float, float] = (-np.inf, np.inf),
) -> StepScore:
    """Compare two (times, sides). Found contacts count only in the window that the truth covers."""
    inside = (found[0] >= window_s[0] - TOLERANCE_S) & (found[0] <= window_s[1] + TOLERANCE_S)
    found_s, found_sides = found[0][inside], found[1][inside]
    ours, theirs = match_steps(found_s, true[0]).T
    known = (found_sides[ours] != UNKNOWN_SIDE) & (true[1][theirs] != UNKNOWN_SIDE)
    return StepScore(
        found=len(found_s),
        true=len(true[0]),
        offsets_s=found_s[ours] - true[0][theirs],
        sided=int(known.sum()),
        right_sided=int((found_sides[ours] == true[1][theirs])[known].sum()),
    )
