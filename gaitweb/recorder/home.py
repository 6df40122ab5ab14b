"""A home link's life: given to a patient, used for weeks, and ended."""

from collections.abc import Iterator
from contextlib import contextmanager
from datetime import UTC, date, datetime, timedelta
from typing import Any

from django.core.exceptions import ValidationError
from django.utils import timezone

from gaitweb.accounts.models import Action, User
from gaitweb.accounts.secrets import digest, new_secret
from gaitweb.accounts.services import audit
from gaitweb.galleries.models import Subject
from gaitweb.galleries.services.locking import held, locked, require_open
from gaitweb.identification.models import Template
from gaitweb.recorder import arrivals
from gaitweb.recorder.models import DELIVERY_GRACE, HomeLink, HomeState, HomeWalk
from gaitweb.recordings.models import DATE_GRACE, Pace

MOST_DAYS, USUAL_DAYS = 90, 30
WALKS_A_DAY = 6  # in any 24 hours
NO_CONSENT = (
    "No check is made of who walked, because this subject has not agreed to recognition by gait."
)
NOT_ENROLLED = (
    "Who walked cannot be checked yet. Enrol a walk from the clinic, with the phone worn in the "
    "same place."
)


def issue(
    user: User, subject: Subject, days: int = USUAL_DAYS, **details: Any
) -> tuple[HomeLink, str]:
    """A link that replaces the subject's others, and its secret. `details` are HOME_DETAILS."""
    if not 1 <= days <= MOST_DAYS:
        raise ValidationError({"days": f"A home link lasts from 1 to {MOST_DAYS} days."})
    secret, now = new_secret(), timezone.now()
    with held(subject) as gallery:
        require_open(gallery)
        link = HomeLink(
            digest=digest(secret),
            subject=subject,
            clinician=user,
            created_at=now,
            expires_at=now + timedelta(days),
            **details,
        )
        link.full_clean()
        for earlier in subject.home_links.filter(expires_at__gt=now):
            revoke(user, earlier)
        link.save()
        audit.record(user, Action.CHANGED, subject, "issued a home link")
    return HomeLink.objects.get(pk=link.pk), secret


def revoke(user: User, link: HomeLink) -> None:
    with locked(link.subject.gallery_id):
        if HomeLink.objects.filter(pk=link.pk, revoked_at=None).update(revoked_at=timezone.now()):
            audit.record(user, Action.CHANGED, link.subject, "revoked a home link")


def take_over(user: User, link: HomeLink) -> None:
    """Look after the link from now on. The patient keeps the address that they have."""
    with locked(link.subject.gallery_id) as gallery:
        require_open(gallery)
        link.refresh_from_db()
        if link.state in (HomeState.EXPIRED, HomeState.REVOKED):
            raise ValidationError("This link has ended. Make a new one.", "link_closed")
        link.clinician, link.attended_since = user, timezone.now()
        link.save(update_fields=["clinician", "attended_since"])
        audit.record(user, Action.CHANGED, link.subject, "took over a home link")


def why_unchecked(subject: Subject, placement: str | None = None) -> str | None:
    """Why identification cannot check who walks with the phone worn there, or anywhere."""
    if not subject.consent:
        return NO_CONSENT
    enrolled = Template.objects.filter(recording__subject=subject)
    if placement:
        enrolled = enrolled.filter(recording__placement=placement)
    return None if enrolled.exists() else NOT_ENROLLED


def open_link(secret: str) -> HomeLink:
    """The link, if a walk may be started with it. Refusals are shown to the patient."""
    link = _find(secret)
    _require_running(link, timezone.now())
    if _is_full(link):
        message = "That is enough walks for one day. Open this link again tomorrow."
        raise ValidationError(message, "enough_for_today")
    return link


def deliver(
    secret: str,
    ticket: str,
    content: bytes,
    ending: str = "",
    age_s: float = 0,
    utc_offset_min: int | None = None,
) -> None:
    """Add a walk that ended `age_s` ago. The same walk again is no error, and adds nothing."""
    with _held(secret, ticket) as link:
        sha256 = arrivals.fingerprint(content)
        walk = link.walks.filter(sha256=sha256).first()
        if walk and walk.stored:
            return
        now = timezone.now()
        lived_s = (now - link.created_at).total_seconds()
        walked_at = now - timedelta(seconds=max(0, min(age_s, lived_s)))
        _require_running(link, max(walked_at, now - DELIVERY_GRACE))
        walk = walk or _book(link, sha256, _day_of(walked_at, utc_offset_min))
    arrivals.store(
        walk,
        link.clinician,
        link.subject,
        content,
        from_home=True,
        test=link.test,
        pace=Pace.NORMAL,
        placement=link.placement,
        aid=link.aid,
        notes=arrivals.EARLY_ENDINGS.get(ending, ""),
    )


@contextmanager
def _held(secret: str, ticket: str) -> Iterator[HomeLink]:
    link = _find(secret)
    if not arrivals.admits(link, ticket):
        raise _ended()
    with locked(link.subject.gallery_id):
        yield _find(secret)


def _book(link: HomeLink, sha256: str, day: date) -> HomeWalk:
    if _is_full(link):
        message = f"This link takes {WALKS_A_DAY} walks a day, so this one must wait."
        raise ValidationError(message, "enough_for_today")
    return link.walks.create(sha256=sha256, walked_on=day)


def _is_full(link: HomeLink) -> bool:
    recent = link.walks.filter(arrived_at__gt=timezone.now() - timedelta(days=1))
    return recent.count() >= WALKS_A_DAY


def _day_of(moment: datetime, utc_offset_min: int | None) -> date:
    """On the patient's own calendar, which need not be the server's."""
    if utc_offset_min is None:
        return timezone.localdate(moment)
    day = (moment.astimezone(UTC) + timedelta(minutes=utc_offset_min)).date()
    return min(day, timezone.localdate() + DATE_GRACE)


def _require_running(link: HomeLink, moment: datetime) -> None:
    state = link.state_at(moment)
    if state == HomeState.PAUSED:
        raise ValidationError("This link is paused. Ask your clinic to restart it.", "link_paused")
    if state != HomeState.OPEN:
        raise _ended()


def _find(secret: str) -> HomeLink:
    if link := HomeLink.objects.filter(digest=digest(secret)).first():
        return link
    raise _ended()


def _ended() -> ValidationError:
    message = "This link has ended, or is not complete. Ask your clinic for a new one."
    return ValidationError(message, "link_closed")
