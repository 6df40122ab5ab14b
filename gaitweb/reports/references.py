"""Which published values hold for a person's figure on a day, and how it stands to them."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from gaitweb.galleries.models import Condition, Subject
from gaitweb.recordings.models import Pace, WalkTest
from gaitweb.reports import norms
from gaitweb.reports.kinds import Kind
from gaitweb.reports.trials import Trial
from processing.trial import Timing

SHORT_WALK_M = 30
BOHANNON, STEADI = "Bohannon 2006", "CDC STEADI"
MEAN, LIMIT = "Healthy mean for age", "Published threshold"
STOPWATCH = "Published times run from “go”, so the sensor's time reads a little shorter."
LAST_SITTING = "This time runs to the last sitting; some clinics stop at the fifth stand."


@dataclass(frozen=True)
class Reference:
    words: str
    source: str | None = None  # None for a note, such as why there is no reference
    flagged: bool = False  # the figure is on the wrong side of a published threshold
    value: float | None = None
    line: str | None = None  # its name in a plot's key, for the one that a plot shows

    def __str__(self) -> str:
        return f"{self.words.removesuffix('.')} ({self.source})." if self.source else self.words


def for_speed(
    subject: Subject, trials: Sequence[Trial], speed_m_s: float, timed: bool
) -> list[Reference]:
    """For the mean speed of some like walks of one day."""
    short = any(_is_short(trial) and (timed or trial.value("turn_count")) for trial in trials)
    return list(_speed(subject, trials[0], round(speed_m_s, 2), short))


def for_score(
    subject: Subject, trials: Sequence[Trial], score: float, decimals: int
) -> list[Reference]:
    """For the mean score of some like trials of one day. It is judged as it is shown."""
    kind, score = trials[0].kind, round(score, decimals)
    if kind.test == WalkTest.TEN_METRE:
        return list(_speed(subject, trials[0], score, short=kind.timing == Timing.WHOLE))
    if not kind.from_a_chair:
        return [_none("gaitweb holds no published value for this distance")]
    if (age := _age(subject, trials[0])) is None:
        return [_none("it needs the subject's year of birth")]
    if kind.test == WalkTest.TUG:
        return list(_up_and_go(trials, age, score))
    if kind.test == WalkTest.FIVE_SIT_TO_STAND:
        return list(_five_rises(trials, age, score))
    return [_thirty_seconds(subject.sex, age, score)]


def lacks_condition(subject: Subject, kind: Kind) -> bool:
    """Whether such a walk would get a band, were the subject known to have had a stroke."""
    banded = kind.pace == Pace.NORMAL and kind.test in (WalkTest.FREE, WalkTest.TEN_METRE)
    return banded and not subject.condition


def _speed(subject: Subject, trial: Trial, speed_m_s: float, short: bool) -> Iterator[Reference]:
    if trial.kind.pace != Pace.NORMAL:
        yield _none("it holds only for walks recorded as at a comfortable pace", "speed")
        return
    if short:
        yield _none("it does not hold for short walks timed from standing or with a turn", "speed")
    elif (age := _age(subject, trial)) is None or not subject.sex:
        yield _none("it needs the subject's year of birth and sex", "speed")
    elif mean := norms.comfortable_speed(subject.sex, age):
        yield Reference(
            f"{speed_m_s:.2f}\u00a0m/s is {100 * speed_m_s / mean.value:.0f}\u00a0% of "
            f"{mean.value:.2f}\u00a0m/s, the mean for healthy {mean.group}.",
            "Bohannon and Williams Andrews 2011",
            value=mean.value,
            line=f"{MEAN} and sex",
        )
    else:
        yield _none("it is published only for men and women aged 20 to 99", "speed")
    if subject.condition == Condition.STROKE:
        band = norms.band_after_stroke(speed_m_s)
        yield Reference(f"After a stroke, this speed is in the band of {band}.", "Perry et al.")


def _up_and_go(trials: Sequence[Trial], age: int, time_s: float) -> Iterator[Reference]:
    if trials[0].kind.pace not in ("", Pace.NORMAL):
        yield _none("it holds only at the person's usual pace")
        return
    mean, limit = norms.up_and_go_mean(age), norms.up_and_go_limit(age)
    if not (mean and limit):
        yield _none("it is published only for ages 60 to 99")
    if age >= norms.OLDER_ADULT:
        falls_s = norms.UP_AND_GO_FALLS_S
        yield Reference(
            f"{'At or over' if time_s >= falls_s else 'Under'} {falls_s:.0f}\u00a0s, "
            "the threshold for a risk of falling in older adults.",
            STEADI,
            flagged=time_s >= falls_s,
            value=falls_s,
        )
    if mean and limit:
        yield _against_limit(time_s, limit)
        words = f"The mean for healthy {mean.group} is {mean.value:.1f}\u00a0s."
        yield Reference(words, BOHANNON, value=mean.value, line=MEAN)
    if (mean or age >= norms.OLDER_ADULT) and not all(trial.by_stopwatch for trial in trials):
        yield Reference(STOPWATCH)


def _five_rises(trials: Sequence[Trial], age: int, time_s: float) -> Iterator[Reference]:
    if (limit := norms.five_rises_limit(age)) is None:
        yield _none("it is published only for ages 60 to 89")
        return
    yield _against_limit(time_s, limit, LIMIT)
    if not all(trial.by_stopwatch for trial in trials):
        yield Reference(LAST_SITTING)


def _against_limit(time_s: float, limit: norms.Norm, line: str | None = None) -> Reference:
    over = time_s > limit.value
    words = (
        f"{'Over' if over else 'Not over'} {limit.value:.1f}\u00a0s, the threshold for worse than "
        f"average in {limit.group}."
    )
    return Reference(words, BOHANNON, over, limit.value, line)


def _thirty_seconds(sex: str, age: int, rises: float) -> Reference:
    if not sex:
        return _none("it needs the subject's sex")
    if (fewest := norms.fewest_rises(sex, age)) is None:
        return _none("it is published only for men and women aged 60 to 94")
    under = rises < fewest.value
    words = (
        f"{'Under' if under else 'Not under'} {fewest.value:.0f} rises, the threshold for below "
        f"average in {fewest.group}."
    )
    return Reference(words, "the CDC's table, at second hand", under, fewest.value, LIMIT)


def _none(reason: str, noun: str = "value") -> Reference:
    return Reference(f"No reference {noun}: {reason}.")


def _age(subject: Subject, trial: Trial) -> int | None:
    return trial.day.year - subject.birth_year if subject.birth_year else None


def _is_short(trial: Trial) -> bool:
    distance_m = trial.course["distance_m"] if trial.course else trial.value("distance_m")
    return trial.kind.test == WalkTest.TEN_METRE or (distance_m or 0) < SHORT_WALK_M
