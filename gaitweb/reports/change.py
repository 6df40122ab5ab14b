"""Whether the difference between two like walks is more than chance, and enough to matter."""

from dataclasses import dataclass, replace
from enum import StrEnum

from gaitweb.reports.norms import SMALL_CHANGE_M_S, SUBSTANTIAL_CHANGE_M_S
from processing.measures import Measure

SPEED = "speed_m_s"
DIRECTIONS = {
    SPEED: ("Faster", "Slower"),
    "step_length_m": ("Longer", "Shorter"),
    "distance_m": ("Further", "Less far"),
}
# +1 where more is better, and −1 where less is, among the measures that have a retest error.
BETTER = {
    SPEED: 1,
    "step_length_m": 1,
    "distance_m": 1,
    "cadence_spm": 1,
    "symmetry": 1,
    "step_time_asymmetry_pct": -1,
}


class Verdict(StrEnum):
    NOT_JUDGED = "not_judged"  # the walks cannot be compared, or no retest error is known
    WITHIN_ERROR = "within_error"
    BEYOND_ERROR = "beyond_error"  # but not known to be meaningful
    SMALL = "small_meaningful"
    SUBSTANTIAL = "substantial"


@dataclass(frozen=True)
class Change:
    measure: Measure
    difference: float
    verdict: Verdict
    retest_error: float | None
    withheld: str = ""  # why it is not judged, though it could be of other walks
    remark: str = ""  # where a score's retest error comes from, or that it has none

    @property
    def is_real(self) -> bool:
        return self.verdict not in (Verdict.NOT_JUDGED, Verdict.WITHIN_ERROR)

    @property
    def outlook(self) -> str:
        """Whether a real change is for the better or the worse, where one can say."""
        sign = self.difference * BETTER.get(self.measure.key, 0) * self.is_real
        return "better" if sign > 0 else "worse" if sign < 0 else ""

    @property
    def amount(self) -> str:
        sign = "+" if self.difference > 0 else "−" if self.difference < 0 else ""
        return sign + quantity(abs(self.difference), self.measure)

    @property
    def label(self) -> str:
        if self.withheld:
            return "Not judged"
        if self.verdict == Verdict.NOT_JUDGED:
            return "Cannot tell if it is real" if self.remark and self.difference else ""
        if self.verdict == Verdict.WITHIN_ERROR:
            return "Within retest error"
        plain = f" ({self.outlook})" if self.outlook else ""
        ways = DIRECTIONS.get(self.measure.key, (f"Higher{plain}", f"Lower{plain}"))
        direction = ways[self.difference < 0]
        if self.verdict == Verdict.BEYOND_ERROR:
            return f"{direction}, beyond retest error"
        return f"{direction}, real and meaningful"

    @property
    def summary(self) -> str:
        return f"{self.amount}: {self.label.lower()}" if self.label else self.amount

    @property
    def explanation(self) -> str:
        return f"{self._reasoning()} {self.remark}".strip()

    def _reasoning(self) -> str:
        if self.retest_error is None:
            return self.withheld
        error = f"the retest error ({quantity(self.retest_error, self.measure)})"
        small = f"a small meaningful change ({quantity(SMALL_CHANGE_M_S, self.measure)})"
        large = f"a substantial change ({quantity(SUBSTANTIAL_CHANGE_M_S, self.measure)})"
        if self.verdict in (Verdict.SMALL, Verdict.SUBSTANTIAL):
            reached = small if self.verdict == Verdict.SMALL else large
            return f"This exceeds {error} and reaches {reached}."
        is_speed = self.measure.key == SPEED
        if self.verdict == Verdict.BEYOND_ERROR:
            return f"This exceeds {error}{f', but is less than {small}' if is_speed else ''}."
        if is_speed and abs(self.difference) >= SMALL_CHANGE_M_S:
            return f"This would matter if real, but does not exceed {error}, so may be chance."
        return f"This does not exceed {error}, so may be chance."


def judge(measure: Measure, before: float, after: float, retest_error: float | None) -> Change:
    # On the figures as shown, so that whoever subtracts them reaches the same verdict.
    places = measure.decimals
    difference = round(round(after, places) - round(before, places), places)
    size = abs(difference)
    if retest_error is None:
        verdict = Verdict.NOT_JUDGED
    elif size <= round(retest_error, places):
        verdict = Verdict.WITHIN_ERROR
    elif measure.key != SPEED or size < SMALL_CHANGE_M_S:
        verdict = Verdict.BEYOND_ERROR
    else:
        verdict = Verdict.SMALL if size < SUBSTANTIAL_CHANGE_M_S else Verdict.SUBSTANTIAL
    return Change(measure, difference, verdict, retest_error)


def not_judged(measure: Measure, before: float, after: float, reason: str) -> Change:
    return replace(judge(measure, before, after, None), withheld=reason)


def quantity(value: float, measure: Measure) -> str:
    return f"{value:,.{measure.decimals}f}\u00a0{measure.unit}".replace("-", "−").strip()
