"""The FHIR resources themselves. Each id follows from what it stands for, so it never changes."""

import base64
import re
from collections.abc import Iterable, Iterator, Sequence
from datetime import date
from typing import Any
from uuid import UUID, uuid5

from gaitweb.galleries.models import Subject
from gaitweb.recordings.models import Recording
from gaitweb.reports import references
from gaitweb.reports.fhir import codes
from gaitweb.reports.fhir.codes import Json, Term, concept, hl7_concept
from gaitweb.reports.fhir.figures import Figure
from gaitweb.reports.fhir.standing import WITHDRAWN, Standing
from gaitweb.reports.kinds import Kind

CONTROLS = re.compile(r"[\x00-\x08\x0b\x0c\x0e-\x1f]")  # which no FHIR string may hold


def patient(subject: Subject) -> Json:
    return _resource(
        "Patient",
        subject.pk,
        # A code is unique only within its gallery.
        identifier=[{"system": subject.gallery_id.urn, "value": _text(subject.code)}],
        name=[{"text": name}] if (name := _text(subject.name)) else None,
        gender=subject.sex,
        birthDate=subject.birth_year and str(subject.birth_year),
    )


def observation(walk: Recording, figure: Figure, standing: Standing) -> Json:
    term = figure.term
    if figure.value is None:
        reason = "unknown" if figure.applies else "not-performed"
        return _observation(walk, term, standing.status, figure.notes, _absent(reason))
    published = [each for each in figure.references if each.source]
    remarks = [each.words for each in figure.references if not each.source]
    flag = "L" if figure.higher_is_better else "H"
    flagged = any(each.flagged for each in published)
    fields = {
        "valueQuantity": codes.quantity(figure.value, term.unit, term.decimals),
        "interpretation": [hl7_concept("v3-ObservationInterpretation", flag)] if flagged else None,
        "method": concept(f"method.{figure.method}"),
        "referenceRange": [_reference_range(figure, each) for each in published],
        "component": [*_likely_range(figure), *_conditions(walk, standing)],
    }
    notes = [*standing.words, *figure.notes, *remarks]
    return _observation(walk, term, standing.status, notes, fields)


def withdrawn(walk: Recording, term: Term, why: Sequence[str]) -> Json:
    """Takes the place of a figure that a record system may hold."""
    return _observation(walk, term, WITHDRAWN, why, _absent("error"))


def walk_report(
    walk: Recording, status: str, results: Sequence[Json], words: Iterable[str], pdf: bytes | None
) -> Json:
    about = _about(walk.subject, walk.walked_on)
    return _report(walk.pk, "report.walk", status, about, results, words, pdf)


def visit_report(
    subject: Subject,
    day: date,
    status: str,
    results: Sequence[Json],
    words: Iterable[str],
    pdf: bytes | None,
) -> Json:
    own_id = uuid5(subject.pk, day.isoformat())
    return _report(own_id, "report.visit", status, _about(subject, day), results, words, pdf)


def _observation(
    walk: Recording, term: Term, status: str, notes: Iterable[str | None], fields: Json
) -> Json:
    return _resource(
        "Observation",
        uuid5(walk.pk, term.code),
        status=status,
        category=[hl7_concept("observation-category", "exam")],
        code=codes.figure_concept(term, walk.pace),
        **_about(walk.subject, walk.walked_on),
        **fields,
        note=[{"text": _text(words)} for words in notes if words],
    )


def _report(
    own_id: UUID,
    code: str,
    status: str,
    about: Json,
    results: Sequence[Json],
    words: Iterable[str],
    pdf: bytes | None,
) -> Json:
    form = {"contentType": "application/pdf", "title": codes.NAMES[code]}
    return _resource(
        "DiagnosticReport",
        own_id,
        status=status,
        code=concept(code),
        **about,
        result=[{"reference": f"urn:uuid:{result['id']}"} for result in results],
        conclusion=_text(" ".join(words)),
        presentedForm=[form | {"data": base64.b64encode(pdf).decode()}] if pdf else None,
    )


def _resource(kind: str, own_id: UUID, identifier: Sequence[Json] = (), **fields: Any) -> Json:
    """FHIR allows no null, no empty text and no empty list."""
    identifiers = [*identifier, {"system": "urn:ietf:rfc:3986", "value": own_id.urn}]
    stated = {name: value for name, value in fields.items() if value}
    return {"resourceType": kind, "id": str(own_id), "identifier": identifiers, **stated}


def _about(subject: Subject | None, day: date) -> Json:
    who = {"reference": subject.pk.urn} if subject else {"display": "Walker not named"}
    return {"subject": who, "effectiveDateTime": day.isoformat()}


def _absent(reason: str) -> Json:
    return {"dataAbsentReason": hl7_concept("data-absent-reason", reason)}


def _reference_range(figure: Figure, published: references.Reference) -> Json:
    """A limit is the last normal value. A mean is none, and STEADI's is the first abnormal one."""
    stated: Json = {"text": str(published)}
    is_mean = (published.line or "").startswith(references.MEAN)
    if published.value is not None and not is_mean and published.source != references.STEADI:
        limit = codes.quantity(published.value, figure.term.unit, figure.term.decimals)
        stated["low" if figure.higher_is_better else "high"] = limit
    return stated


def _likely_range(figure: Figure) -> Iterator[Json]:
    """How unsure the measurement is. It says nothing of what is normal."""
    if figure.likely:
        term = figure.term
        low, high = (codes.quantity(end, term.unit, term.decimals) for end in figure.likely)
        yield {"code": concept("likely_range"), "valueRange": {"low": low, "high": high}}


def _conditions(walk: Recording, standing: Standing) -> Iterator[Json]:
    """On every figure, so that a record system can compare like with like."""
    kind = Kind.of(walk)
    chosen = [
        (part, getattr(kind, part)) for part in ("test", "pace", "aid", "placement", "timing")
    ]
    chosen.append(("setting", "home" if kind.from_home else "clinic"))
    coded = codes.CHOICES["warning"][1]
    chosen += [("warning", code) for code in coded if code in standing.warning_codes]
    for part, value in chosen:
        if value:
            yield {"code": concept(part), "valueCodeableConcept": concept(f"{part}.{value}")}
    if kind.course_m:
        yield {"code": concept("course_m"), "valueQuantity": codes.quantity(kind.course_m, "m", 2)}


def _text(words: str) -> str:
    return CONTROLS.sub("\ufffd", words).strip()
