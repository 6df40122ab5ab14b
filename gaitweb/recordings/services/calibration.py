"""What a subject's measured walks teach about their like walks: same placement, same aid.

Callers that write hold the gallery's lock, but for `rebuild_outdated`.
"""

from typing import Any

from django.db.models import Q, QuerySet

from gaitweb.accounts.models import User
from gaitweb.galleries.services.locking import locked
from gaitweb.recordings.models import Calibration, CauseKind, Recording
from gaitweb.recordings.services import measuring, revisions
from processing import pipeline
from processing.length.calibration import METHOD
from processing.pipeline.analysis import Analysis as Analysed
from processing.problems import RefusedError
from processing.walker import Lesson

# These lessons accrue from every walk and serve later ones; earlier results are left alone.
RUNNING_METHODS = {"auto_weinberg"}
# The default method lets a lesson fade. The papers' methods cannot, so theirs end after this.
PAPERS_DAYS = 365
ADDED = "A like walk with a known distance or counted steps calibrates it."
CHANGED = "A walk that calibrates it changed."
CONFIRMED = "The known distance of a like walk was confirmed."
WITHDRAWN = "A walk that calibrated it no longer does."


def like_walks(recording: Recording) -> QuerySet[Recording]:
    return _worn_alike(recording).filter(aid=recording.aid)


def lessons_for(recording: Recording, confirming: Recording | None = None) -> tuple[Lesson, ...]:
    """What its like walks teach, or would if the distance of `confirming` were confirmed."""
    if recording.subject_id is None:
        return ()
    rows = Calibration.objects.filter(
        Q(held=False) | Q(recording=confirming),
        # The default method says that it passed over an outdated lesson. The papers' would use it.
        Q(version=pipeline.VERSION) | Q(method=METHOD),
        recording__in=like_walks(recording),
    )
    # Keyed by content, so that a file uploaded twice counts once.
    lessons = {
        (row.recording.sha256, row.method): Lesson(
            row.method,
            row.values | {"doubtful": 0.0} if row.method == METHOD else row.values,
            source=str(row.recording_id),
            days_apart=abs((recording.walked_on - row.recording.walked_on).days),
        )
        for row in rows.select_related("recording").order_by("recording__created_at", "pk")
        if row.recording.sha256 != recording.sha256
    }
    return tuple(
        each for each in lessons.values() if each.method == METHOD or each.days_apart <= PAPERS_DAYS
    )


def rebuild_outdated(recording: Recording) -> None:
    """Learn afresh from like walks that an earlier method studied. Their own figures stay."""
    if recording.subject_id is None:
        return
    outdated = Calibration.objects.exclude(version=pipeline.VERSION)
    teachers = like_walks(recording).filter(pk__in=outdated.values("recording"))
    for teacher in teachers:
        try:
            analysed = measuring.analyse(teacher, measuring.read(teacher))
        except RefusedError:
            continue
        with locked(teacher.gallery_id):
            # A walk that was corrected meanwhile has been queued, and its own job sees to it.
            now = teachers.filter(pk=teacher.pk).first()
            if now and now.queued_at == teacher.queued_at:
                _store(now, analysed)


def learn(recording: Recording, analysed: Analysed | None, user: User | None) -> None:
    """Replace the walk's lessons, and have its like walks follow if that bears on them."""
    if recording.subject_id is None:  # it has no like walks
        _store(recording, analysed)
        return
    before = _passed_on(recording)
    _store(recording, analysed)
    if (after := _passed_on(recording)) != before:
        words = WITHDRAWN if not after else CHANGED if before else ADDED
        tell_like_walks(recording, user, words)


def teaches(recording: Recording) -> bool:
    return bool(_passed_on(recording))


def tell_like_walks(recording: Recording, user: User | None, words: str) -> None:
    walks = revisions.up_to_date(like_walks(recording))
    revisions.measure_again(walks, user, CauseKind.CALIBRATION, words, recording)


def tell_outdated_walks(recording: Recording, user: User) -> None:
    """Walks keep an earlier method's figures, unless those rest on what has just proved wrong."""
    outdated = Q(analysis__version__lt=pipeline.VERSION)
    taught_them = Recording.objects.filter(
        outdated & Q(analysis__result__course__distance_m__gt=0)
        | Q(
            revisions__version__lt=pipeline.VERSION,
            revisions__figures__course__distance_m__gt=0,
        ),
        pk=recording.pk,
    )
    if taught_them.exists():
        # That method took no note of the aid.
        resting = _worn_alike(recording).filter(outdated, known_distance_m=None)
        revisions.measure_again(resting, user, CauseKind.CALIBRATION, CHANGED, recording)


def _worn_alike(recording: Recording) -> QuerySet[Recording]:
    if recording.subject_id is None:
        return Recording.objects.none()
    alike = Recording.objects.filter(subject=recording.subject_id, placement=recording.placement)
    return alike.exclude(pk=recording.pk)


def _passed_on(recording: Recording) -> dict[str, Any]:
    rows = recording.calibrations.filter(held=False).exclude(method__in=RUNNING_METHODS)
    return dict(rows.values_list("method", "values"))


def _store(recording: Recording, analysed: Analysed | None) -> None:
    recording.calibrations.all().delete()
    if analysed is None or recording.subject_id is None or recording.from_a_chair:
        return
    doubtful = (
        any(lesson.values.get("doubtful") for lesson in analysed.lessons)
        or any(notice.code == "unreliable" for notice in analysed.warnings)
        or recording.distance_in_doubt  # by the earlier method whose figures it keeps
    )
    Calibration.objects.bulk_create(
        Calibration(
            recording=recording,
            method=lesson.method,
            version=pipeline.VERSION,
            # Rounded, or two measured walks could requeue each other for ever over the last bit.
            values={name: round(float(value), 8) for name, value in lesson.values.items()},
            held=doubtful and not recording.distance_confirmed,
        )
        for lesson in analysed.lessons
    )
