from typing import Any

from django.core.exceptions import ValidationError
from django.db.models import Q
from django.utils import timezone

from gaitweb.accounts.models import Action, User
from gaitweb.accounts.services import audit
from gaitweb.galleries.models import Gallery, Subject
from gaitweb.galleries.services.locking import locked, require_open
from processing.names import fold

DETAILS = ("name", "birth_year", "sex", "height_m", "leg_length_m", "condition", "affected_side")


def create(user: User | None, gallery: Gallery, **fields: Any) -> Subject:
    with locked(gallery.pk) as gallery:
        require_open(gallery)
        subject = Subject(gallery=gallery, **fields)
        subject.consent_changed_at = timezone.now() if subject.consent else None
        require_free_code(subject)
        subject.full_clean()
        subject.save()
        audit.record(user, Action.CREATED, subject, "with consent" if subject.consent else "")
    return subject


def require_free_code(subject: Subject) -> None:
    if other := subject.clashing().first():
        raise ValidationError(
            {"code": f"This gallery already has a subject coded “{other.code}”. Choose another."}
        )


def with_code(gallery: Gallery, code: str) -> Subject | None:
    """However it is cased. Where several codes differ in nothing else, it must be exact."""
    alike = list(gallery.subjects.filter(code_folded=fold(code)))
    found = [subject for subject in alike if subject.code == code] or alike
    if len(found) > 1:
        raise ValidationError(
            "Several subjects have this code, but for capitals or the way a letter is encoded. "
            "Give it exactly as theirs is written, or rename one of them."
        )
    return found[0] if found else None


def called(gallery: Gallery, text: str) -> Subject:
    """By their code, else by their whole name, or by both as pages show them."""
    if subject := with_code(gallery, text):
        return subject
    code, _, name = fold(text).partition(" · ")
    named = list(
        gallery.subjects.filter(Q(name_folded=fold(text)) | Q(code_folded=code, name_folded=name))[
            :2
        ]
    )
    if len(named) > 1:
        raise ValidationError(f"Several subjects are called “{text}”. Give the code.")
    if not named:
        raise ValidationError(
            f"This gallery has no subject with the code or name “{text}”. "
            "Pick one of the suggestions, or add the subject first."
        )
    return named[0]
