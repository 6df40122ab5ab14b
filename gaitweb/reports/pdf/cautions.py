"""What a report must warn of: first what could mislead about the person or the figures."""

from collections.abc import Mapping
from typing import Any

from gaitweb.recordings import scores
from gaitweb.recordings.models import Recording
from gaitweb.recordings.presentation import cautions
from gaitweb.reports.progress import Series
from gaitweb.reports.trials import ANOTHERS, may_be_anothers
from gaitweb.web.reading_words import in_plain_words
from gaitweb.wording import long_day

GRAVE = {
    "unreliable",
    "distance_doubtful",
    "course_doubtful",
    "placement_doubtful",
    "date_doubtful",
    "height_doubtful",
}
MIX_UP = f"This walk {ANOTHERS}. Check whose it is."
EXCLUDED = "A clinician excluded it"


def grave(walk: Recording, result: Mapping[str, Any], series: Series | None) -> list[str]:
    found = [MIX_UP] if may_be_anothers(walk) else []
    if (score := scores.score_of(walk)) and score.value is None:
        found.append(f"This {walk.get_test_display()} has no score. {score.reason}")
    if walk.left_out_because:
        found.append(f"This walk gets no trend, band or reference. {walk.left_out_because}")
    elif walk.unreliable:
        found.append("A clinician accepted these figures, though they are unreliable.")
    for trial, doubt in series.doubts[::-1] if series else ():
        if trial.id != walk.pk:
            found.append(f"The walk of {long_day(trial.day)}, in this trend, {doubt}.")
    standing = cautions(walk, result["warnings"])
    return found + [each["message"] for each in standing if each["code"] in GRAVE]


def for_outside(words: str) -> str:
    """Without what identification found, or what staff typed, which may name someone."""
    words = words.replace(MIX_UP, "Whose walk this is has yet to be checked.")
    words = words.replace(", and may be another person's", "")
    before, excluded, _ = words.partition(EXCLUDED)
    told = f"{before}{excluded}." if excluded else words
    return told.replace(ANOTHERS, "has yet to be checked for whose it is")


def lesser(walk: Recording, result: Mapping[str, Any]) -> list[str]:
    standing = cautions(walk, result["warnings"])
    return [in_plain_words(each["message"]) for each in standing if each["code"] not in GRAVE]
