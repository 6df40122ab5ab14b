"""One walk's resources. They are the same in whichever bundle they go."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from uuid import UUID

from django.core.exceptions import ValidationError

from gaitweb.accounts.models import User
from gaitweb.galleries.models import Subject
from gaitweb.recordings.models import Recording
from gaitweb.reports.fhir import resources
from gaitweb.reports.fhir.codes import Json
from gaitweb.reports.fhir.figures import Figure, figures_of, former_terms
from gaitweb.reports.fhir.standing import WITHDRAWN, standing_of
from gaitweb.reports.kinds import Kind
from gaitweb.reports.services import exports
from gaitweb.reports.trials import Trial, trials_of

GONE = "Withdrawn: the walk was corrected, and no longer has this figure."


@dataclass(frozen=True)
class Counted:
    """Which of a subject's walks count."""

    subject: Subject | None

    @cached_property
    def trials(self) -> dict[UUID, Trial]:
        counted = trials_of(self.subject.recordings.all()).counted if self.subject else []
        return {trial.id: trial for trial in counted}

    def is_copy(self, walk: Recording) -> bool:
        if self.subject is None or walk.pk in self.trials:
            return False
        alike = self.subject.recordings.filter(sha256=walk.sha256).values_list("pk", flat=True)
        return any(pk in self.trials for pk in alike)


@dataclass(frozen=True)
class Sent:
    observations: Sequence[Json]  # the main one first
    report: Json


def resources_of(user: User, walk: Recording, counted: Counted) -> Sent:
    pdf = _pdf(user, walk)  # reads the walk afresh, so the figures below are those that it shows
    standing, former = standing_of(walk, counted.is_copy(walk)), former_terms(walk)
    trial = counted.trials.get(walk.pk)
    figures = figures_of(walk, trial) if hasattr(walk, "analysis") else []
    terms = [figure.term for figure in figures]
    if standing.status == WITHDRAWN:
        every = dict.fromkeys([*terms, *former])
        gone = [resources.withdrawn(walk, term, standing.words) for term in every]
        return Sent(gone, resources.walk_report(walk, WITHDRAWN, gone, standing.words, None))
    current = [resources.observation(walk, figure, standing) for figure in figures]
    gone = [resources.withdrawn(walk, term, [GONE]) for term in former if term not in terms]
    words = [f"{Kind.of(walk).label}.", _in_words(figures[0]), *standing.words]
    return Sent(current + gone, resources.walk_report(walk, standing.status, current, words, pdf))


def _pdf(user: User, walk: Recording) -> bytes | None:
    """None for a recording with nothing to report, such as one without walking."""
    try:
        return exports.walk_pdf(user, walk, outside=True)
    except ValidationError as refusal:
        if refusal.code == "not_ready":
            raise
        return None


def _in_words(figure: Figure) -> str:
    term = figure.term
    if figure.value is None:
        return f"{term.name}, not measured. {figure.notes[0] or ''}"
    unit = "" if term.unit == "1" else f" {term.unit}"
    return f"{term.name} {figure.value:.{term.decimals}f}{unit}."
