"""Taking an upload in: store the files, commit the row, then send its id."""

import json
from collections.abc import Iterable, Mapping, Sequence
from datetime import timedelta
from typing import Any

from django.conf import settings
from django.core.exceptions import ValidationError
from django.core.files import File
from django.db import IntegrityError
from django.utils import timezone

from gaitweb.accounts.models import Action, User
from gaitweb.accounts.secrets import digest
from gaitweb.accounts.services import audit
from gaitweb.galleries.models import Gallery, Subject
from gaitweb.galleries.services.locking import locked, require_open
from gaitweb.jobs.models import Lane
from gaitweb.jobs.queue import submit
from gaitweb.outages import ThrottledError
from gaitweb.recordings.models import DateSource, Original, Recording
from gaitweb.recordings.services import originals
from processing.problems import RefusedError
from processing.readers import READ_OPTIONS, ReadOptions
from processing.trial import ENTERED

SHORT_LANE_BYTES = 4 * 2**20  # about ten minutes of plain CSV at 100 Hz
SENT = (
    *("sha256", "gallery", "subject", "placement", "test", "pace", "aid", "notes", "enrol"),
    *("known_distance_m", "known_steps", "trim_start_s", "trim_end_s", "device", "method"),
    *("read_options", "course_m", "timing", *ENTERED, "from_home"),
)


def upload(
    user: User | None,
    gallery: Gallery,
    files: Sequence[File],
    *,
    idempotency_key: str = "",
    lane: Lane | None = None,
    **details: Any,
) -> Recording:
    """Queue the files of one recording. `details` are fields of `Recording`."""
    parts = [originals.row_for(file) for file in files]
    recording = described(
        gallery,
        uploaded_by=user,
        name=", ".join(sorted(part.name for part in parts))[:255],
        sha256=originals.joint_digest(parts),
        idempotency_key=idempotency_key and digest(idempotency_key),
        lane=lane or lane_for(parts),
        **details,
    )
    recording.request_digest = idempotency_key and _digest_of(recording, recording.date_source)
    if first := _earlier_attempt(recording):
        return first
    if lane is None:
        _limit_rate(user)
    recording.clean()

    paths = [str(part.file.name) for part in parts]
    try:
        for path, file in zip(paths, files, strict=True):
            originals.store(path, file)
        _commit(recording, parts)
    except (ValidationError, IntegrityError):
        originals.discard(paths)
        if first := _earlier_attempt(recording):  # its twin arrived at the same moment
            return first
        raise
    return recording


def described(gallery: Gallery, **details: Any) -> Recording:
    """An unsaved walk, each of whose details is possible by itself."""
    if details.get("walked_on") is None:
        details |= {"walked_on": timezone.localdate(), "date_source": DateSource.UPLOAD}
    recording = Recording(gallery=gallery, **details)
    recording.read_options = checked_options(recording.read_options)
    recording.clean_fields(exclude=_unchecked(details))
    recording.check_trial()
    return recording


def lane_for(parts: Iterable[Original]) -> Lane:
    return Lane.SHORT if sum(part.size for part in parts) <= SHORT_LANE_BYTES else Lane.LONG


def checked_options(answers: Mapping[str, Any]) -> dict[str, str]:
    """The answers that were given, as text, once the reader has accepted them."""
    if unknown := sorted(set(answers) - set(READ_OPTIONS)):
        raise ValidationError(
            f"There is no reading option {unknown[0]!r}. Choose from {', '.join(READ_OPTIONS)}."
        )
    given = {name: str(value) for name, value in answers.items() if value not in (None, "")}
    try:
        ReadOptions.from_text(given)
    except RefusedError as refusal:
        raise ValidationError(refusal.message, code=refusal.code) from refusal
    return given


def _commit(recording: Recording, parts: Sequence[Original]) -> None:
    with locked(recording.gallery_id) as gallery:
        require_open(gallery)
        if recording.subject_id:  # they may have been erased, or withdrawn consent, meanwhile
            recording.subject = Subject.objects.filter(pk=recording.subject_id).first()
            if recording.subject is None:
                raise ValidationError({"subject": "This subject has just been erased."})
            recording.clean()
        copies = gallery.recordings.filter(sha256=recording.sha256)
        recording.duplicate_of = copies.order_by("created_at").first()
        recording.save(force_insert=True)
        for part in parts:
            part.recording = recording
        Original.objects.bulk_create(parts)
        originals.keep([str(part.file.name) for part in parts])
        audit.record(recording.uploaded_by, Action.CREATED, recording)
        submit(recording)


def _earlier_attempt(recording: Recording) -> Recording | None:
    if not recording.idempotency_key:
        return None
    first = Recording.objects.filter(
        uploaded_by=recording.uploaded_by, idempotency_key=recording.idempotency_key
    ).first()
    if first and not _is_repeat(recording, first):
        raise ValidationError(
            "This Idempotency-Key was used for an upload with another file or other fields. "
            "Give each upload its own key, and PATCH a recording to correct it.",
            code="idempotency_key_reused",
        )
    return first


def _is_repeat(recording: Recording, first: Recording) -> bool:
    # An upload to release 1.0.0 has no digest, and does not say whether its date was given.
    sent_first = first.request_digest or _digest_of(first, recording.date_source)
    return sent_first == recording.request_digest


def _digest_of(recording: Recording, date_source: str) -> str:
    """Of what was sent. It is kept, since the walk may be corrected before a retry comes."""
    day = recording.walked_on if date_source == DateSource.GIVEN else None
    values = [day, *(recording.serializable_value(name) for name in SENT)]
    return digest(json.dumps(values, default=str, sort_keys=True))


def _limit_rate(user: User | None) -> None:
    since = timezone.now() - timedelta(minutes=1)
    recent = Recording.objects.filter(uploaded_by=user, created_at__gt=since)
    if recent.count() >= settings.UPLOADS_PER_MINUTE:
        raise ThrottledError(
            "You have sent too many uploads in the last minute. Wait a minute, then send again."
        )


def _unchecked(details: Mapping[str, Any]) -> set[str]:
    return {f.name for f in Recording._meta.fields if f.is_relation or f.name not in details}
