"""Puts a subject's progress on their page, whose view need not know of this app."""

from typing import Any

from django import template

from gaitweb.galleries.models import Subject
from gaitweb.jobs.models import Status
from gaitweb.reports.plots import lay_out
from gaitweb.reports.progress import Series, series_of
from gaitweb.reports.trials import trials_of

register = template.Library()

LISTED_VISITS = 50


@register.inclusion_tag("reports/progress.html", takes_context=True)
def progress(context: template.Context, subject: Subject) -> dict[str, Any]:
    trials = trials_of(subject.recordings.all())
    every = series_of(subject, trials)
    waiting = subject.recordings.filter(status__in=(Status.QUEUED, Status.RUNNING)).count()
    if not every:
        return {"waiting": waiting}
    wanted = context["request"].GET.get("kind")
    series = next((each for each in every if each.kind.key == wanted), every[0])
    return {
        "subject": subject,
        "waiting": waiting,
        "every_series": every,
        "series": series,
        "speed": series.trends[0],
        "plots": [(trend, lay_out(trend)) for trend in series.trends],
        "rows": _rows(series),
        "latest": series.trials[-1],
        "can_compare": len(trials) > 1,
        "doubtful": [trial for trial in series.trials if trial.may_be_anothers],
    }


def _rows(series: Series) -> list[Any]:
    columns = [(t.measure, {point.day: point for point in t.points}) for t in series.trends]
    return [
        (visit, [(measure, points.get(visit.day)) for measure, points in columns])
        for visit in series.visits[::-1][:LISTED_VISITS]
    ]


@register.filter
def across(share: float) -> str:
    return f"{100 * share:.2f}%"


@register.filter
def down(share: float) -> str:
    return across(1 - share)
