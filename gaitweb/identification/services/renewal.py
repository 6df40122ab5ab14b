"""Making templates again after an upgrade. No walk is queued for it, and no figure changes."""

import logging
from datetime import timedelta

from django.db.models import Q, QuerySet
from django.utils import timezone

from gaitweb.accounts.models import Action
from gaitweb.accounts.services import audit
from gaitweb.galleries.services.locking import locked, raise_revision
from gaitweb.identification.models import Ranking, Renewal
from gaitweb.identification.services import enrolment, search
from gaitweb.jobs.claims import Claim
from gaitweb.jobs.models import PENDING, Lane, Status
from gaitweb.jobs.queue import requeue, submit
from gaitweb.outages import OUTAGES
from gaitweb.recordings.models import Features, Recording
from gaitweb.recordings.services import features, measuring
from processing.problems import RefusedError

logger = logging.getLogger(__name__)

RETRY_AFTER = timedelta(hours=1)  # one that failed, as for lack of memory


def start_due() -> None:
    """Queue a renewal for each gallery that holds old templates and has none under way."""
    just_failed = Q(status=Status.FAILED, finished_at__gt=timezone.now() - RETRY_AFTER)
    under_way = Q(status__in=PENDING)
    for gallery_id in _outdated().order_by().values_list("gallery", flat=True).distinct():
        with locked(gallery_id) as gallery:
            if not gallery.renewals.filter(under_way | just_failed).exists():
                gallery.renewals.all().delete()
                submit(Renewal.objects.create(gallery=gallery))


def run(claim: Claim) -> None:
    gallery_id = claim.job().gallery_id
    due = _outdated().filter(gallery=gallery_id)
    # The enrolled come first, and the latest of those, so that searches recover soonest.
    while keys := list(due.order_by("-enrol", "-walked_on").values_list("pk", flat=True)):
        for done, key in enumerate(keys):
            claim.write(progress=done / len(keys))
            if walk := due.filter(pk=key).first():
                _renew(walk, due)
    with locked(gallery_id) as gallery:
        claim.finish()
        raise_revision(gallery, removal=True)  # so that a search under way is made again
        partial = Ranking.objects.filter(warnings__icontains=search.OUTDATED.code)
        ranked = gallery.recordings.filter(status=Status.DONE, pk__in=partial.values("recording"))
        requeue(ranked, lane=Lane.LONG)


def _outdated() -> QuerySet[Recording]:
    older = Q()
    for method, version in search.current_versions().items():
        older |= Q(method=method, version__lt=version)
    return Recording.objects.filter(pk__in=Features.objects.filter(older).values("recording"))


def _renew(walk: Recording, due: QuerySet[Recording]) -> None:
    try:
        analysed = measuring.analyse(walk, measuring.read(walk), compare_methods=False)
        templates = search.describe(analysed.walk).templates
    except RefusedError as refusal:
        logger.warning("Walk %s gives no template any more (%s)", walk.pk, refusal.code)
        templates = {}
    except (*OUTAGES, MemoryError):
        raise
    except Exception:  # one walk must not hold up its gallery
        logger.exception("Could not renew walk %s", walk.pk)
        templates = {}
    with locked(walk.gallery_id) as gallery:
        # Consent may have been withdrawn, or the walk corrected, meanwhile.
        if (now := due.filter(pk=walk.pk, queued_at=walk.queued_at).first()) is None:
            return
        features.replace(now, templates)
        enrolment.sync_template(gallery, now, changed=True)
        if not templates:
            audit.record(None, Action.CHANGED, now, "templates removed: the file gives none")
