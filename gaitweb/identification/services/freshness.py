"""Adding a subject's confirmed walks to their enrolment, so that it follows their gait.

Callers that write hold the gallery's lock.
"""

from gaitweb.accounts.models import Action
from gaitweb.accounts.services import audit
from gaitweb.galleries.models import Gallery
from gaitweb.identification.models import Check
from gaitweb.identification.services import enrolment
from gaitweb.recordings.models import Enrolment, Recording

DOUBTING_WARNINGS = ("unreliable", "placement_doubtful", "not_level_walking", "uncertain_walking")


def may_be_added(walk: Recording, check: Check | None) -> bool:
    """Whether nothing about the walk, or whose it is, is in doubt."""
    if not (check and walk.subject and walk.subject.consent) or check.weak:
        return False
    if walk.from_a_chair or walk.excluded_because or walk.duplicate_of_id:
        return False
    if any(walk.warned(code) for code in DOUBTING_WARNINGS):
        return False
    unquestioned = check.filing in ("consistent", "not_enrolled") and not walk.from_home
    return walk.walker_confirmed or unquestioned


def is_offered(walk: Recording, check: Check | None) -> bool:
    undecided = not (walk.enrol or walk.enrolment or walk.gallery.archived)
    return undecided and may_be_added(walk, check)


def follow(gallery: Gallery, walk: Recording) -> None:
    """Enrol the walk if the gallery asks for that, and undo it if the walk has come into doubt."""
    automatic = walk.enrolment == Enrolment.AUTOMATIC
    if not automatic and (walk.enrol or walk.enrolment or not gallery.keep_fresh):
        return
    check = Check.objects.filter(recording=walk).first()
    # A subject's first walk has nothing to vouch for it but a person.
    vouched = walk.walker_confirmed or (check is not None and check.filing != "not_enrolled")
    wanted = may_be_added(walk, check) and (vouched or automatic)
    if wanted == automatic or (wanted and gallery.archived):
        return
    walk.enrol, walk.enrolment = wanted, Enrolment.AUTOMATIC if wanted else ""
    walk.save(update_fields=["enrol", "enrolment"])
    enrolment.sync_template(gallery, walk)
    words = "enrolled automatically" if wanted else "un-enrolled automatically, being in doubt"
    audit.record(None, Action.CHANGED, walk, words)
