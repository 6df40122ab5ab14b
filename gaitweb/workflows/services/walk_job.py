"""The job of one recording: read, analyse, identify, and store it all at once."""

from dataclasses import asdict
from typing import Any

from gaitweb.accounts.models import Action
from gaitweb.accounts.services import audit
from gaitweb.galleries.services.locking import held, locked
from gaitweb.identification.services import enrolment, freshness, rankings, search
from gaitweb.jobs.claims import Claim
from gaitweb.recordings.models import Analysis, Recording
from gaitweb.recordings.services import calibration, dating, features, measuring, revisions, uploads
from gaitweb.recordings.services.trace import vertical_trace
from processing import pipeline
from processing.papers.sun.bias import device_bias
from processing.pipeline.analysis import Analysis as Analysed
from processing.placement import Placement
from processing.problems import AmbiguousError, RefusedError
from processing.recording import Recording as Signal
from processing.simulation import person, simulate


def run(claim: Claim) -> None:
    recording: Recording = claim.job()
    due = revisions.is_due(recording)  # a cause that comes later voids the claim
    try:
        claim.write(stage="reading")
        signal = measuring.read(recording)
        analysed = _analyse(claim, recording, signal, due)
    except RefusedError as refusal:
        _refuse(claim, recording, refusal, due)
        return

    claim.write(stage="identifying")
    probe = search.describe(analysed.walk)
    analysis = _analysis_row(recording, signal, analysed) if due else None
    while True:
        found = search.identify(recording, probe)
        with locked(recording.gallery_id) as gallery:
            if gallery.removal_revision > found.revision:
                continue  # someone left the gallery during the search
            # After a spell in the long lane with a batch, a correction is a short job again.
            claim.finish(open_questions=None, lane=uploads.lane_for(recording.originals.all()))
            recording.refresh_from_db()  # consent and the wish to enrol may have changed
            if analysis:
                _store(recording, analysed, analysis)
            consents = recording.subject is not None and recording.subject.consent
            changed = features.replace(recording, probe.templates if consents else {})
            current = gallery.revision == found.revision
            rankings.store(recording, found)
            freshness.follow(gallery, recording)
            enrolment.sync_template(gallery, recording, changed=changed)
            # A walk's own template plays no part in its ranking, so enrolling it outdates nothing.
            if current and gallery.revision != found.revision:
                recording.rankings.update(gallery_revision=gallery.revision)
            return


def warm_up() -> None:
    """Pay for imports and compilation before the first upload does."""
    walks = (simulate(person(seed), duration_s=12).recording for seed in range(3))
    search.warm_up(
        [pipeline.analyse(walk, Placement.POCKET, compare_methods=True).walk for walk in walks]
    )


def _analyse(claim: Claim, recording: Recording, signal: Signal, due: bool) -> Analysed:
    if not due:
        return measuring.analyse(recording, signal, compare_methods=False)
    _date(claim, recording, signal)  # a calibration fades with the days between
    calibration.rebuild_outdated(recording)
    lessons = calibration.lessons_for(recording)
    return measuring.analyse(
        recording, signal, lessons, on_stage=lambda stage: claim.write(stage=stage)
    )


def _date(claim: Claim, recording: Recording, signal: Signal) -> None:
    if signal.source.recorded_at is None and recording.file_date is None:
        return
    with held(recording) as gallery:
        day = recording.walked_on
        dating.take_date(recording, signal.source)
        dated = ("walked_on", "date_source", "file_date")
        claim.write(**{name: getattr(recording, name) for name in dated})
        if recording.walked_on != day:
            audit.record(None, Action.CHANGED, recording, "date, from the file")
            enrolment.sync_template(gallery, recording, changed=True)
            if calibration.teaches(recording):
                user = revisions.last_asker(recording)
                calibration.tell_like_walks(recording, user, calibration.CHANGED)


def _store(recording: Recording, analysed: Analysed, analysis: Analysis) -> None:
    user = revisions.last_asker(recording)
    revisions.replace(recording, analysis)
    calibration.learn(recording, analysed, user)


def _analysis_row(recording: Recording, signal: Signal, analysed: Analysed) -> Analysis:
    result = analysed.as_json()
    return Analysis(
        recording_id=recording.pk,
        version=pipeline.VERSION,
        result=result,
        trace=vertical_trace(analysed.walk),
        still_bias=None if analysed.walk.bouts else _still_bias(signal),
        warning_codes=[notice.code for notice in analysed.warnings],
        **{key: result[key] for key in ("step_count", "speed_m_s", "step_length_m", "cadence_spm")},
    )


def _still_bias(signal: Signal) -> dict[str, Any] | None:
    try:
        return asdict(device_bias(signal))
    except RefusedError:
        return None


def _refuse(claim: Claim, recording: Recording, refusal: RefusedError, due: bool) -> None:
    questions = None
    if isinstance(refusal, AmbiguousError):
        questions = {
            "questions": [
                asdict(each) | {"prompt": _storable(each.prompt)} for each in refusal.questions
            ],
            "first_rows": [[_storable(cell) for cell in row] for row in refusal.first_rows],
        }
    damaged = refusal.code == "original_damaged"  # then the old results are all that is left
    with locked(recording.gallery_id) as gallery:
        if not (due or damaged):  # an earlier reader took the file, and its figures stand
            claim.finish()
            return
        claim.fail(refusal.code, _storable(refusal.message), open_questions=questions)
        if not damaged:
            calibration.learn(recording, None, revisions.last_asker(recording))
            revisions.replace(recording, None)
            enrolment.forget_walk(gallery, recording)


def _storable(text: str) -> str:
    """Text quoted from a file may hold NULs and stray surrogates, which PostgreSQL refuses."""
    return text.replace("\0", "").encode(errors="replace").decode()
