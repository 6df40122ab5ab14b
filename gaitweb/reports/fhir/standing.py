"""How far a walk's figures can be relied on: their FHIR status, and the reasons in words.

No user's text and no warning of identification's is used, since either may name another person.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from gaitweb.jobs.models import Status
from gaitweb.recordings.models import Recording
from gaitweb.recordings.presentation import cautions
from gaitweb.reports.trials import may_be_anothers
from gaitweb.web.reading_words import in_plain_words

FINAL, AMENDED, PRELIMINARY, WITHDRAWN = "final", "amended", "preliminary", "entered-in-error"


@dataclass(frozen=True)
class Standing:
    status: str
    words: Sequence[str]
    warning_codes: Sequence[str] = ()


def standing_of(walk: Recording, is_copy: bool) -> Standing:
    if not hasattr(walk, "analysis"):
        return Standing(WITHDRAWN, ["Withdrawn: the recording can no longer be analysed."])
    if walk.excluded_because:
        return Standing(WITHDRAWN, ["Withdrawn: a clinician excluded this walk."])
    words = list(_open_questions(walk, is_copy))
    status = PRELIMINARY if words else AMENDED if walk.revision > 1 else FINAL
    if walk.unreliable and walk.accepted:
        words.append("A clinician accepted these figures, though they are unreliable.")
    warnings = cautions(walk, walk.analysis.result["warnings"])
    words += [in_plain_words(warning["message"]) for warning in warnings]
    if walk.revision > 1:
        words.append(f"This is revision {walk.revision}, which replaces the earlier figures.")
    return Standing(status, words, [warning["code"] for warning in warnings])


def _open_questions(walk: Recording, is_copy: bool) -> Iterator[str]:
    if walk.subject is None:
        yield "Nobody has said whose walk this is."
    if may_be_anothers(walk):
        yield "Whose walk this is has yet to be checked."
    if walk.left_out_because:
        yield walk.left_out_because
    if walk.status == Status.FAILED:
        yield "It could not be analysed again, so these figures may be out of date."
    if is_copy:
        yield "The same file was uploaded twice. This is the copy, which is no further trial."
