"""Rebuilding results from the original files once a method has changed."""

from django.db.models import Exists, OuterRef, Q, QuerySet

from gaitweb.galleries.models import Gallery
from gaitweb.galleries.services.locking import locked
from gaitweb.identification.models import Ranking
from gaitweb.identification.services import renewal
from gaitweb.identification.services.search import OUTDATED, current_versions
from gaitweb.jobs.models import Lane, Status
from gaitweb.jobs.queue import INTERRUPTED
from gaitweb.recordings.models import CauseKind, Recording
from gaitweb.recordings.services.revisions import measure_again
from processing import pipeline

REPROCESSED = "It was reprocessed, by a command on the server."


def walks_due(everything: bool) -> QuerySet[Recording]:
    """Walks whose results are outdated or were never reached, or else all finished walks."""
    if everything:
        return Recording.objects.filter(status__in=[Status.DONE, Status.FAILED])
    partial = Ranking.objects.filter(recording=OuterRef("pk"), warnings__icontains=OUTDATED.code)
    outdated = ~Q(analysis__version=pipeline.VERSION) | Q(Exists(partial))
    for method, version in current_versions().items():
        older = Ranking.objects.filter(recording=OuterRef("pk"), method=method)
        outdated |= Q(Exists(older.exclude(version=version)))
    return Recording.objects.filter(
        Q(status=Status.DONE) & outdated | Q(status=Status.FAILED, error_code=INTERRUPTED)
    )


def reprocess(everything: bool) -> int:
    renewal.start_due()  # which also redoes the rankings that lack some templates
    count = 0
    for gallery_id in Gallery.objects.values_list("pk", flat=True):
        with locked(gallery_id):
            walks = walks_due(everything).filter(gallery=gallery_id)
            for enrolled in (True, False):  # first the templates that the others are ranked against
                part = walks.filter(template__isnull=not enrolled)
                count += measure_again(part, None, CauseKind.RERUN, REPROCESSED, lane=Lane.LONG)
    return count
