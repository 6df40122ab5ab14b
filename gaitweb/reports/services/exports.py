"""Files that leave gaitweb. Each one goes in the audit trail."""

from dataclasses import dataclass
from datetime import date
from typing import IO

from django.core.exceptions import ValidationError

from gaitweb.accounts.models import Action, User
from gaitweb.accounts.services import audit
from gaitweb.galleries.models import Gallery, Subject
from gaitweb.galleries.services.locking import held
from gaitweb.jobs.models import Status
from gaitweb.recordings import scores
from gaitweb.recordings.models import Analysis, Recording
from gaitweb.reports import dossier, tables, visits
from gaitweb.reports.models import Clinic
from gaitweb.reports.progress import Series
from gaitweb.reports.results import series_until
from gaitweb.reports.services.comparison import finished_analysis, walking_analysis
from gaitweb.reports.trials import trials_of

CSV, JSON, PDF, ZIP = "text/csv", "application/json", "application/pdf", "application/zip"


@dataclass(frozen=True)
class Export:
    content: bytes | IO[bytes]
    name: str
    media_type: str

    @property
    def content_type(self) -> str:
        return f"{CSV}; charset=utf-8" if self.media_type == CSV else self.media_type


def walks_csv(user: User, owner: Subject | Gallery) -> Export:
    content = tables.walks_csv(owner.recordings.all())
    audit.record(user, Action.EXPORTED, owner, "walks as CSV")
    return Export(content, f"{stem_of(owner)}-walks.csv", CSV)


def walks_json(user: User, owner: Subject | Gallery) -> Export:
    walks = list(tables.walk_rows(owner.recordings.all()))
    content = tables.to_json({"walks": walks, "measures": tables.glossary()})
    audit.record(user, Action.EXPORTED, owner, "walks as JSON")
    return Export(content, f"{stem_of(owner)}-walks.json", JSON)


def steps_csv(user: User, walk: Recording) -> Export:
    content = tables.steps_csv(finished_analysis(walk).result)
    audit.record(user, Action.EXPORTED, walk, "steps as CSV")
    return Export(content, f"{stem_of(walk)}-steps.csv", CSV)


def result_json(user: User, walk: Recording) -> Export:
    analysis = finished_analysis(walk)
    row = next(tables.walk_rows(Recording.objects.filter(pk=walk.pk)), None)
    document = {"walk": row, "analysis": analysis.result, "measures": tables.glossary()}
    audit.record(user, Action.EXPORTED, walk, "results as JSON")
    return Export(tables.to_json(document), f"{stem_of(walk)}-result.json", JSON)


def walk_pdf(user: User, walk: Recording, *, outside: bool = False) -> bytes:
    """The walk, and the subject's like walks up to its day. The caller audits it.

    A copy for `outside` holds no notes, no signal and nothing of identification. It goes without
    the like walks, and is not refused, while some are being analysed.
    """
    from gaitweb.reports.pdf.report import draw_report

    with held(walk):  # so that the walk and its history are of one moment
        analysis, series = _reportable(walk), _series_until(walk, outside)
    return draw_report(walk, analysis, series, user, Clinic.current(), outside)


def walk_report(user: User, walk: Recording) -> Export:
    content = walk_pdf(user, walk)
    audit.record(user, Action.EXPORTED, walk, "PDF report")
    return Export(content, f"{stem_of(walk)}-report.pdf", PDF)


def visit_pdf(user: User, subject: Subject, day: date, *, outside: bool = False) -> bytes:
    """The caller audits it. A copy for `outside` holds no notes and nothing of identification."""
    from gaitweb.reports.pdf.visit import draw_visit

    visit = visits.visit_on(subject, day)
    require_settled(visit.waiting)
    if not (visit.sections or visit.uncounted):
        raise ValidationError("This subject has no visit on that day.", "no_results")
    return draw_visit(visit, user, Clinic.current(), outside)


def visit_report(user: User, subject: Subject, day: date) -> Export:
    content = visit_pdf(user, subject, day)
    audit.record(user, Action.EXPORTED, subject, "PDF report of a visit")
    return Export(content, f"{stem_of(subject)}-{day}-visit.pdf", PDF)


def subject_report(user: User, subject: Subject) -> Export:
    """The report of the subject's latest walk."""
    trials = trials_of(subject.recordings.all())
    require_settled(trials.waiting)
    ids = [trial.id for trial in trials.counted] + [walk.id for walk in trials.left_out]
    walks = subject.recordings.filter(pk__in=ids, status=Status.DONE)
    if (latest := walks.order_by("walked_on", "created_at").last()) is None:
        raise ValidationError("This subject has no measured walk to report on yet.", "no_results")
    return walk_report(user, latest)


def everything(user: User, subject: Subject) -> Export:
    archive = dossier.write(subject)
    audit.record(user, Action.EXPORTED, subject, "all that is held")
    return Export(archive, f"{stem_of(subject)}-all-data.zip", ZIP)


def _reportable(walk: Recording) -> Analysis:
    analysis, score = finished_analysis(walk), scores.score_of(walk)
    if score is None or analysis.step_count:
        return walking_analysis(walk)
    if score.value is None:
        raise ValidationError(f"This test has no score to report. {score.reason}", "no_results")
    return analysis


def _series_until(walk: Recording, optional: bool) -> Series | None:
    if walk.subject is None or walk.left_out_because:
        return None
    trials = trials_of(walk.subject.recordings.all(), prefer=walk.pk)
    if trials.waiting and optional:
        return None
    require_settled(trials.waiting)
    return series_until(walk, walk.subject, trials)


def require_settled(waiting: int) -> None:
    if waiting:
        raise ValidationError(
            "Some of this subject's walks are still being analysed, so a report would show only "
            "part of their history. Try again shortly.",
            "not_ready",
        )


def stem_of(owner: Subject | Gallery | Recording) -> str:
    if isinstance(owner, Gallery):
        gallery, stem = owner, owner.name
    elif isinstance(owner, Subject):
        gallery, stem = owner.gallery, owner.code
    else:
        code = owner.subject.code if owner.subject else "walk"
        gallery, stem = owner.gallery, f"{code}-{owner.walked_on}"
    return f"simulated-{stem}" if gallery.simulated else stem
