"""One walk against its gallery, by every method."""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass, field, replace
from functools import cache

from gaitweb.galleries.models import Gallery
from gaitweb.identification.services.index import Index, searching
from gaitweb.recordings.models import Recording
from processing.identification import METHODS, matcher
from processing.identification.protocol import (
    Answer,
    Entry,
    Matcher,
    Outcome,
    Query,
    Strictness,
    Template,
)
from processing.matching.auto import AutoMatcher
from processing.matching.checks import (
    ENROLLED_ALREADY,
    EnrolmentCheck,
    Filing,
    check_enrolment,
    check_filing,
)
from processing.placement import Placement
from processing.problems import Notice, UnsupportedError
from processing.walk import Walk

OUTDATED = Notice(
    "outdated_templates",
    "Some enrolled walks were left out, because their templates are being renewed after an "
    "upgrade. This walk will be compared again when that is done.",
)


@dataclass
class Probe:
    templates: dict[str, tuple[int, Template]] = field(default_factory=dict)  # with the version
    reasons: dict[str, str] = field(default_factory=dict)  # for the methods without one


@dataclass
class Found:
    revision: int
    versions: dict[str, int]
    reasons: dict[str, str]
    answers: dict[str, Answer] = field(default_factory=dict)
    checks: tuple[Filing, EnrolmentCheck] | None = None


@cache
def _describers() -> dict[str, Matcher]:
    return {name: matcher(name) for name in METHODS}


def current_versions() -> dict[str, int]:
    return {name: each.version for name, each in _describers().items()}


def describe(walk: Walk) -> Probe:
    probe = Probe()
    for name, each in _describers().items():
        try:
            probe.templates[name] = (each.version, each.describe(walk))
        except UnsupportedError as reason:
            probe.reasons[name] = str(reason)
    return probe


def identify(recording: Recording, probe: Probe) -> Found:
    gallery = Gallery.objects.get(pk=recording.gallery_id)
    if recording.from_home and not (recording.subject and recording.subject.consent):
        return Found(gallery.revision, {}, {})  # they were told that no check is made
    with searching(gallery) as index:
        return _search(gallery, index, recording, probe)


def _search(gallery: Gallery, index: Index, recording: Recording, probe: Probe) -> Found:
    found = Found(gallery.revision, current_versions(), dict(probe.reasons))
    # By content, not by id: a second upload of an enrolled file is still the same walk.
    copies = gallery.recordings.filter(sha256=recording.sha256, template__isnull=False)
    own = {str(key) for key in copies.values_list("pk", flat=True)}
    for name, (_, template) in probe.templates.items():
        query = Query(
            template,
            Placement(recording.placement),
            without=own,
            strictness=Strictness(gallery.strictness),
            voting_weights=tuple(gallery.voting_weights) if gallery.voting_weights else None,
            walked_on=recording.walked_on,
        )
        partial = bool(index.outdated[name] - own)
        try:
            if isinstance(each := index.matchers[name], AutoMatcher):
                answer, found.checks = _search_and_check(each, query, recording, partial)
            else:
                answer = each.search(query)
        except UnsupportedError as reason:
            found.reasons[name] = str(reason)
            continue
        if answer.outcome is Outcome.NOBODY and (partial or recording.from_a_chair):
            answer = replace(answer, outcome=Outcome.UNCERTAIN)
        if partial:
            answer = replace(answer, warnings=(*answer.warnings, OUTDATED))
        found.answers[name] = answer
    return found


def _search_and_check(
    auto: AutoMatcher, query: Query, recording: Recording, partial: bool
) -> tuple[Answer, tuple[Filing, EnrolmentCheck] | None]:
    screened, checks = auto.screen(query), None
    if recording.subject_id:
        claim = (auto, query, screened, str(recording.subject_id))
        fitness = check_enrolment(*claim)
        if partial or recording.from_a_chair:  # too few rivals or strides to raise an alarm on
            warnings = tuple(each for each in fitness.warnings if each != ENROLLED_ALREADY)
            checks = Filing("unchecked"), replace(fitness, same_as=None, warnings=warnings)
        else:
            checks = check_filing(*claim), fitness
    return auto.decide(query, screened), checks


def warm_up(walks: Sequence[Walk]) -> None:
    """Search a throw-away gallery by every method, which imports and compiles them."""
    for name in METHODS:
        each = matcher(name)
        with suppress(UnsupportedError):
            templates = [each.describe(walk) for walk in walks]
            for key, template in enumerate(templates[1:]):
                each.add(Entry(str(key), str(key), walks[0].placement, template))
            each.search(Query(templates[0], walks[0].placement))
