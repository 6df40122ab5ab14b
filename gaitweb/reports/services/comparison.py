"""Two walks side by side."""

from dataclasses import dataclass, replace

from django.core.exceptions import ValidationError

from gaitweb.accounts.models import Action, User
from gaitweb.accounts.services import audit
from gaitweb.jobs.models import Status
from gaitweb.recordings.models import Analysis, Recording
from gaitweb.recordings.presentation import Reading, readings
from gaitweb.reports.change import SPEED, Change, judge
from gaitweb.reports.kinds import Kind
from gaitweb.reports.retest import TIMED, retest_error, speed_between
from gaitweb.reports.trials import measured, trials_of
from processing.measures import Measure

CIRCUMSTANCES = {
    **{name: name for name in ("placement", "test", "pace")},
    "aid": "walking aid",
    "timing": "protocol",
    "course_m": "course",
    "from_home": "where they were walked",
}


@dataclass(frozen=True)
class Row:
    measure: Measure
    earlier: Reading
    later: Reading
    change: Change | None


@dataclass(frozen=True)
class Comparison:
    earlier: Recording
    later: Recording
    unlike: str | None  # why the differences are not judged
    timed: bool
    rows: list[Row]

    @property
    def speed(self) -> Change | None:
        return next((row.change for row in self.rows if row.measure.key == SPEED), None)


def compare(user: User, one: Recording, other: Recording) -> Comparison:
    if one == other:
        raise ValidationError("Choose two different walks.", "same_walk")
    earlier, later = sorted((one, other), key=lambda walk: (walk.walked_on, walk.created_at))
    results = [walking_analysis(walk).result for walk in (earlier, later)]
    timed = all(result["course"] for result in results)
    before, after = (readings(result) for result in results)
    for found, result in zip((before, after), results, strict=True):
        for key in TIMED if timed else ():
            found[key] = replace(
                found[key], value=result["course"][key], interval=None, reason=None
            )
    unlike = _unlike(earlier, later)
    speed_m_s = speed_between(before[SPEED].value, after[SPEED].value)
    errors = {key: retest_error(key, later.placement, speed_m_s, timed) for key in before}
    rows = [
        _row(before[key], after[key], None if unlike else errors[key])
        for key in before
        if key in after
    ]
    for walk in (earlier, later):
        audit.record(user, Action.VIEWED, walk, "compared with another walk")
    shown = [row for row in rows if (row.earlier.value, row.later.value) != (None, None)]
    return Comparison(earlier, later, unlike, timed, shown)


def partner(walk: Recording) -> Recording | None:
    """The subject's like walk from the visit before, or else the nearest thing to that."""
    if walk.subject is None:
        return None
    others = measured(walk.subject.recordings.exclude(sha256=walk.sha256))
    kind, day = Kind.of(walk), walk.walked_on
    best = min(
        reversed(trials_of(others).counted),
        key=lambda trial: (trial.kind != kind, trial.day >= day, abs(trial.day - day)),
        default=None,
    )
    return None if best is None else others.select_related("gallery", "subject").get(pk=best.id)


def finished_analysis(walk: Recording) -> Analysis:
    if walk.pending:
        raise ValidationError("The walk is still being analysed. Try again shortly.", "not_ready")
    if walk.status != Status.DONE:
        raise ValidationError("The walk could not be analysed. Its page says why.", "no_results")
    return walk.analysis


def walking_analysis(walk: Recording) -> Analysis:
    analysis = finished_analysis(walk)
    if not analysis.step_count:
        raise ValidationError(
            "No walking was found in this recording. Choose another.", "no_walking"
        )
    return analysis


def _row(earlier: Reading, later: Reading, error: float | None) -> Row:
    change = None
    if earlier.value is not None and later.value is not None:
        change = judge(earlier.measure, earlier.value, later.value, error)
    return Row(earlier.measure, earlier, later, change)


def _unlike(earlier: Recording, later: Recording) -> str | None:
    if earlier.sha256 == later.sha256:
        return "These are two uploads of the same file"
    if earlier.subject_id is None or earlier.subject_id != later.subject_id:
        return "These walks are not filed under the same subject"
    for name, walk in (("earlier", earlier), ("later", later)):
        if walk.left_out_because:
            return f"The {name} walk is left out of trends ({walk.left_out_because.rstrip('.')})"
    if earlier.analysis.version != later.analysis.version:
        return "Different versions of the method measured these walks"
    one, other = Kind.of(earlier), Kind.of(later)
    if one.from_a_chair or other.from_a_chair:
        return "The few steps of a Timed Up and Go are no measure of walking"
    differing = [
        words
        for field, words in CIRCUMSTANCES.items()
        if getattr(one, field) != getattr(other, field)
    ]
    return f"These walks differ in {' and '.join(differing)}" if differing else None
