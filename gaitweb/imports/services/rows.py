"""One line of a list becomes a subject, a walk, or a reason why not."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from django.core.exceptions import ValidationError
from django.core.files.base import ContentFile

from gaitweb.galleries.models import Condition, Sex, Side, Subject
from gaitweb.galleries.services import subjects
from gaitweb.galleries.services.locking import held
from gaitweb.imports.models import Import, ImportRow, Outcome
from gaitweb.jobs.models import Lane
from gaitweb.recordings.models import Aid, Pace, Recording, WalkTest, WalkTiming, require_enrollable
from gaitweb.recordings.services import originals, uploads
from gaitweb.workflows.services import corrections
from processing.problems import RefusedError
from processing.readers import READ_OPTIONS
from processing.readers.lists import Row

SEXES = [*Sex.choices, (Sex.FEMALE.value, "f"), (Sex.MALE.value, "m")]
QUOTED = re.compile("“.*”", re.DOTALL)


@dataclass(frozen=True)
class Sheet:
    name: str
    rows: Sequence[Row]
    files: Mapping[str, bytes]


@dataclass(frozen=True)
class Walk:
    files: Sequence[ContentFile]
    details: Mapping[str, Any]
    present: Recording | None = None  # the gallery's walk from the same file


def import_row(batch: Import, sheet: Sheet, row: Row) -> None:
    """A line is checked whole before any of it is stored."""
    report = ImportRow(batch=batch, sheet=sheet.name, line=row.line, outcome=Outcome.PRESENT)
    try:
        code = _code(row)
        if not (code or row.text("file")):
            raise ValidationError("The line names no subject and no file. Fill in one of them.")
        report.subject = subjects.with_code(batch.gallery, code) if code else None
        person = _person(row) if code else {}
        walk = _walk(report, row, sheet.files, person) if row.text("file") else None
        if code:
            _store_subject(report, code, person)
        if walk:
            _store_walk(report, walk)
    except RefusedError as refusal:
        _refuse(report, refusal.message)
    except ValidationError as refusal:
        _refuse(report, " ".join(refusal.messages))
    report.save()


def _refuse(report: ImportRow, message: str) -> None:
    """A line that is tied to no subject quotes none of its cells, which no erasure could reach."""
    report.outcome = Outcome.REFUSED
    report.message = message if report.subject else QUOTED.sub("what this line has", message)


def _code(row: Row) -> str:
    return row.text("subject") or row.text("code")


def _person(row: Row) -> dict[str, Any]:
    return _given(
        name=row.text("name"),
        birth_year=_whole(row, "birth_year"),
        sex=row.choice("sex", SEXES),
        height_m=row.number("height_m"),
        leg_length_m=row.number("leg_length_m"),
        condition=row.choice("condition", Condition.choices),
        affected_side=row.choice("affected_side", Side.choices),
        consent=row.flag("consent"),
    )


def _walk(
    report: ImportRow, row: Row, members: Mapping[str, bytes], person: Mapping[str, Any]
) -> Walk:
    batch, files = report.batch, _files(row.text("file"), members)
    sha256 = originals.joint_digest([originals.row_for(file) for file in files])
    if present := batch.gallery.recordings.filter(sha256=sha256).order_by("created_at").first():
        return Walk(files, {}, present)
    consents = person.get("consent", False)
    if report.subject and not _is_blank(report.subject, "consent"):
        consents = report.subject.consent
    enrol = row.flag("enrol")
    details = _given(
        placement=row.placement(),
        walked_on=row.date("date"),
        test=row.choice("test", WalkTest.choices),
        course_m=row.number("course_m"),
        timing=row.choice("timing", WalkTiming.choices),
        stopwatch_s=row.number("stopwatch_s"),
        laps=_whole(row, "laps"),
        part_lap_m=row.number("part_lap_m"),
        repetitions=_whole(row, "repetitions"),
        pace=row.choice("pace", Pace.choices),
        aid=row.choice("aid", Aid.choices),
        known_distance_m=row.number("known_distance_m"),
        known_steps=_whole(row, "known_steps"),
        notes=row.text("notes"),
        enrol=batch.enrol and consents if enrol is None else enrol,
        read_options={option: row.text(option) for option in READ_OPTIONS},
    )
    if uploads.described(batch.gallery, **details).from_a_chair and enrol is None:
        details["enrol"] = False
    if enrol:
        require_enrollable(Subject(consent=consents) if _code(row) else None)
    return Walk(files, details)


def _store_subject(report: ImportRow, code: str, given: Mapping[str, Any]) -> None:
    """Add the subject, or fill their blanks. What is stored, a withdrawal above all, stands."""
    batch, remarks = report.batch, []
    if (subject := report.subject) is None:
        subject = subjects.create(batch.uploaded_by, batch.gallery, code=code, **given)
        report.subject, report.outcome = subject, Outcome.ADDED
    else:
        with held(subject):
            blanks = {name: value for name, value in given.items() if _is_blank(subject, name)}
            corrections.update_subject(batch.uploaded_by, subject, **blanks)
    if kept := [name for name, value in given.items() if getattr(subject, name) != value]:
        remarks.append(f"The stored {', '.join(kept)} differs from this line's, and was kept.")
    report.message = " ".join(filter(None, [*remarks, subject.height_in_doubt]))


def _store_walk(report: ImportRow, walk: Walk) -> None:
    batch = report.batch
    if walk.present:
        report.recording, report.outcome = walk.present, Outcome.PRESENT
        if walk.present.subject != report.subject:
            report.message = "The same file is already in the gallery, filed differently."
        return
    report.recording = uploads.upload(
        batch.uploaded_by,
        batch.gallery,
        walk.files,
        lane=Lane.LONG,
        subject=report.subject,
        **walk.details,
    )
    report.outcome = Outcome.ADDED


def _files(path: str, members: Mapping[str, bytes]) -> list[ContentFile]:
    """The member of that name, or all members of the folder of that name."""
    wanted = path.replace("\\", "/").removeprefix("./").rstrip("/")
    names = [wanted] if wanted in members else [n for n in members if n.startswith(f"{wanted}/")]
    if not names:
        raise ValidationError(
            f"No file in the zip matches “{path}”. Give the path from the manifest's folder."
        )
    return [ContentFile(members[name], name.rpartition("/")[2]) for name in names]


def _given(**values: Any) -> dict[str, Any]:
    return {name: value for name, value in values.items() if value not in (None, "")}


def _is_blank(subject: Subject, name: str) -> bool:
    return not getattr(subject, "consent_changed_at" if name == "consent" else name)


def _whole(row: Row, column: str) -> int | None:
    number = row.number(column)
    if number is not None and not float(number).is_integer():
        raise row.refusal(column, "a whole number")
    return None if number is None else int(number)
