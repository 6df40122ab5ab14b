"""Whether a subject's latest change is a real decline."""

from dataclasses import dataclass
from datetime import date
from uuid import UUID

from django.utils.dateformat import format as format_date

from gaitweb.galleries.models import Subject
from gaitweb.reports.change import quantity
from gaitweb.reports.progress import series_of
from gaitweb.reports.trials import trials_of


@dataclass(frozen=True)
class Decline:
    day: date
    walk_id: UUID
    words: str


def real_decline(subject: Subject) -> Decline | None:
    """At their latest visit, or on their latest day of walks from home. It takes one query."""
    trials = trials_of(subject.recordings.all())
    last_day = {trial.kind.from_home: trial.day for trial in trials.counted}
    for series in series_of(subject, trials):
        day = last_day[series.kind.from_home]
        if series.trials[-1].day != day:
            continue
        trend = series.scores.trend if series.scores and series.trials[-1].score else series.speed
        if not trend.steps or (latest := trend.points[-1]).day != day:
            continue
        if (step := trend.steps[-1]).change.outlook == "worse":
            before, after = (quantity(point.value, trend.measure) for point in trend.points[-2:])
            words = (
                f"{series.kind.title}: {trend.measure.name.lower()} fell to {after}, from {before} "
                f"on {format_date(step.since, 'j F Y')}. That is beyond the retest error."
            )
            return Decline(day, latest.trials[-1].id, words)
    return None
