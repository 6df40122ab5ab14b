"""What every link does with a phone's recording.

A link first books the recording's place under the gallery's lock, and only then stores the file.
So its limits hold however many phones send at once, and no lock is held while a file is written.
"""

import hashlib
from typing import Any

from django.core.exceptions import ValidationError
from django.core.files.base import ContentFile
from django.utils.crypto import constant_time_compare, salted_hmac

from gaitweb.accounts.models import User
from gaitweb.galleries.models import Subject
from gaitweb.recorder.models import Arrival, HomeLink, RecorderLink
from gaitweb.recordings.services import uploads

MOST_BYTES = 8 * 2**20  # the longest choice, at three times the rate that phones give
HEADER = b"time_s,acc_x,acc_y,acc_z"
FILE_NAME = "phone-recording.csv"
STOPPED = "The recording was stopped early on the phone."
INTERRUPTED = "The recording was interrupted on the phone, and may lack the end of the walk."
EARLY_ENDINGS = {"stopped": STOPPED, "hidden": INTERRUPTED, "silent": INTERRUPTED}


def ticket(link: RecorderLink | HomeLink) -> str:
    """Proof of having opened the link in time. The address alone is worthless once it expires."""
    return salted_hmac("recorder ticket", link.digest, algorithm="sha256").hexdigest()


def admits(link: RecorderLink | HomeLink, shown_ticket: str) -> bool:
    return constant_time_compare(shown_ticket, ticket(link))


def fingerprint(content: bytes) -> str:
    """Tells a recording that is sent again from a new one."""
    if len(content) > MOST_BYTES or not content.startswith(HEADER) or content.count(b"\n") < 2:
        raise ValidationError("This is not a recording made by the recorder.", "not_a_recording")
    return hashlib.sha256(content).hexdigest()


def store(arrival: Arrival, user: User, subject: Subject, content: bytes, **details: Any) -> None:
    """Fill a booked place, once however often it is called. `details` are fields of `Recording`."""
    try:
        arrival.recording = uploads.upload(
            user,
            subject.gallery,
            [ContentFile(content, FILE_NAME)],
            idempotency_key=f"{arrival._meta.label} {arrival.pk} {arrival.sha256}",
            subject=subject,
            walked_on=arrival.walked_on,
            **details,
        )
    except ValidationError as refusal:  # its words may be about the subject
        raise closed() from refusal
    arrival.stored = True
    type(arrival)._base_manager.filter(pk=arrival.pk).update(
        stored=True, recording=arrival.recording
    )


def closed() -> ValidationError:
    return ValidationError("This link has expired or was cancelled.", "link_closed")
