"""A subject's real declines that have not been made good."""

from collections.abc import Iterator
from dataclasses import dataclass
from datetime import date
from itertools import pairwise

from django.utils.dateformat import format as format_date

from gaitweb.galleries.models import Subject
from gaitweb.reports.change import quantity
from gaitweb.reports.kinds import Kind
from gaitweb.reports.progress import series_of
from gaitweb.reports.trend import Trend
from gaitweb.reports.trials import Trials
from gaitweb.wording import long_day


@dataclass(frozen=True)
class Decline:
    kind: str  # its key
    day: date  # of the fall
    loss: float  # from the day before the fall to the latest
    retest_error: float
    words: str


def real_declines(subject: Subject, trials: Trials, since: date) -> list[Decline]:
    """For each kind of walk, the latest real fall since that day which still holds."""
    trends = {}
    for series in series_of(subject, trials):
        if series.scores and series.trials[-1].score:
            trends[series.scores.kind] = series.scores.trend
        else:
            trends[series.kind] = series.speed
    found = (next(_falls(kind, trend, since), None) for kind, trend in trends.items())
    return [decline for decline in found if decline]


def _falls(kind: Kind, trend: Trend, since: date) -> Iterator[Decline]:
    for after, before in pairwise(reversed(trend.points)):
        if after.day < since:
            return
        latest, measure = trend.points[-1], trend.measure
        lasting = trend.between(before, latest)
        if trend.between(before, after).outlook == lasting.outlook == "worse":
            words = (
                f"{kind.label}: {measure.name.lower()} fell to {quantity(after.value, measure)}, "
                f"from {quantity(before.value, measure)} on {long_day(before.day)}."
            )
            if latest is not after:
                day = format_date(latest.day, "j F")
                words += f" On {day} it was still only {quantity(latest.value, measure)}."
            loss, error = abs(lasting.difference), lasting.retest_error or 0
            yield Decline(kind.key, after.day, loss, error, words)
