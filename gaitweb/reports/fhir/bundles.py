"""A walk, a visit or a subject as a transaction that can be loaded any number of times."""

import json
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from datetime import date
from itertools import groupby
from uuid import UUID

from django.core.exceptions import ValidationError
from django.db.models import Q
from django.utils import timezone

from gaitweb.accounts.models import Action, User
from gaitweb.accounts.services import audit
from gaitweb.galleries.models import Gallery, Subject
from gaitweb.jobs.models import PENDING
from gaitweb.recordings.models import Recording
from gaitweb.reports import visits
from gaitweb.reports.change import quantity
from gaitweb.reports.fhir import resources
from gaitweb.reports.fhir.codes import Json, hl7_coding
from gaitweb.reports.fhir.standing import AMENDED, FINAL, PRELIMINARY, WITHDRAWN
from gaitweb.reports.fhir.walks import Counted, Sent, resources_of
from gaitweb.reports.services import exports
from gaitweb.reports.services.comparison import finished_analysis
from gaitweb.reports.services.exports import Export

FHIR = "application/fhir+json"
MOST_WALKS = 20  # in one bundle: each brings a PDF and some thirty observations
TEST_DATA = {"security": [hl7_coding("v3-ActReason", "HTEST")]}
HAD_FIGURES = Q(analysis__isnull=False) | Q(revision__gt=1)


@dataclass
class Part:
    """The walks of one bundle, the latest day first."""

    walks: list[tuple[date, UUID]]
    visits: list[date]  # those that lie wholly in it

    @property
    def span(self) -> tuple[date, date]:
        return self.walks[-1][0], self.walks[0][0]


def of_walk(user: User, walk: Recording) -> Export:
    if walk.pending or not Recording.objects.filter(HAD_FIGURES, pk=walk.pk).exists():
        finished_analysis(walk)  # says why there is none
    sent = resources_of(user, walk, Counted(walk.subject))
    content = _bundle(walk.gallery, walk.subject, [*sent.observations, sent.report])
    audit.record(user, Action.EXPORTED, walk, "FHIR bundle")
    return Export(content, f"{exports.stem_of(walk)}-fhir.json", FHIR)


def parts_of(subject: Subject, day: date | None = None) -> list[Part]:
    """Of a subject, or of their visit on `day`. A visit is divided only if it is too large."""
    walks = visits.walks_of(subject, day) if day else subject.recordings.all()
    rows = walks.filter(HAD_FIGURES).order_by("-walked_on", "from_home", "created_at", "id")
    parts = [Part([], [])]
    listed = rows.values_list("walked_on", "from_home", "pk")
    for (walked_on, from_home), same in groupby(listed, lambda row: row[:2]):
        own = [(walked_on, row[2]) for row in same]
        for at in range(0, len(own), MOST_WALKS):
            some = own[at : at + MOST_WALKS]
            if len(parts[-1].walks) + len(some) > MOST_WALKS:
                parts.append(Part([], []))
            parts[-1].walks += some
        if not from_home and len(own) <= MOST_WALKS:
            parts[-1].visits.append(walked_on)
    return parts


def of_subject(
    user: User, subject: Subject, day: date | None = None, page: str = "1", address: str = ""
) -> Export:
    """One part of a subject, or of their visit on `day`. At `address` the next can be asked for."""
    exports.require_settled(subject.recordings.filter(status__in=PENDING).count())
    parts = parts_of(subject, day)
    if page not in map(str, range(1, len(parts) + 1)):
        raise ValidationError({"page": f"Give a page from 1 to {len(parts)}."})
    if day and not parts[0].walks:
        raise ValidationError("No recording of this visit could be analysed.", "no_results")
    part = parts[int(page) - 1]
    following = f"{address}?page={int(page) + 1}" if address and part is not parts[-1] else None
    content = _bundle(subject.gallery, subject, _held_in(user, subject, part), following)
    of_several = f", part {page} of {len(parts)}" if len(parts) > 1 else ""
    detail = f"FHIR bundle{' of a visit' if day else ''}{of_several}"
    audit.record(user, Action.EXPORTED, subject, detail)
    words = (exports.stem_of(subject), f"{day}-visit" if day else "", "fhir", of_several and page)
    return Export(content, "-".join(filter(None, words)) + ".json", FHIR)


def _held_in(user: User, subject: Subject, part: Part) -> Iterator[Json]:
    counted = Counted(subject)
    walks = subject.recordings.in_bulk([pk for _, pk in part.walks])
    sent = {pk: resources_of(user, walks[pk], counted) for _, pk in part.walks if pk in walks}
    if any(walk.subject_id != subject.pk for walk in walks.values()):
        raise ValidationError(
            "A walk was moved to another subject just now. Try again.", "not_ready"
        )
    for each in sent.values():
        yield from (*each.observations, each.report)
    for day in part.visits:
        own = [sent[pk] for pk in sent if walks[pk].walked_on == day and not walks[pk].from_home]
        yield _visit_report(user, subject, day, own)


def _visit_report(user: User, subject: Subject, day: date, walks: Sequence[Sent]) -> Json:
    statuses = {walk.report["status"] for walk in walks}
    if statuses <= {WITHDRAWN}:
        words = ["Withdrawn, as each of this visit's recordings is."]
        return resources.visit_report(subject, day, WITHDRAWN, [], words, None)
    status = PRELIMINARY if PRELIMINARY in statuses else FINAL if statuses == {FINAL} else AMENDED
    results = [walk.observations[0] for walk in walks if walk.report["status"] != WITHDRAWN]
    pdf = exports.visit_pdf(user, subject, day, outside=True)
    return resources.visit_report(subject, day, status, results, _summary(subject, day), pdf)


def _summary(subject: Subject, day: date) -> Iterator[str]:
    visit = visits.visit_on(subject, day)
    for section in visit.sections:
        mean, measure = section.result.mean, section.result.trend.measure
        made_of = f" ({mean.made_of})" if mean.made_of else ""
        yield f"{section.kind.label}: {quantity(mean.value, measure)}{made_of}."
    if visit.uncounted:
        yield f"Recordings that do not count: {len(visit.uncounted)}."
    if any(section.cautions for section in visit.sections):
        yield "See the cautions on the figures."


def _bundle(
    gallery: Gallery, subject: Subject | None, held: Iterable[Json], following: str | None = None
) -> bytes:
    marks = {"meta": TEST_DATA} if gallery.simulated else {}
    entries = [
        {
            "fullUrl": f"urn:uuid:{resource['id']}",
            "resource": resource | marks,
            "request": {"method": "PUT", "url": f"{resource['resourceType']}/{resource['id']}"},
        }
        for resource in (*([resources.patient(subject)] if subject else ()), *held)
    ]
    bundle = {
        "resourceType": "Bundle",
        **marks,
        "type": "transaction",
        "timestamp": timezone.now().isoformat(timespec="seconds"),
        **({"link": [{"relation": "next", "url": following}]} if following else {}),
        "entry": entries,
    }
    return json.dumps(bundle, ensure_ascii=False, allow_nan=False).encode()
