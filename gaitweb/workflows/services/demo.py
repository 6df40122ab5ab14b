"""A gallery of simulated people, and files to try it with."""

import gzip
from dataclasses import dataclass, replace
from datetime import timedelta
from typing import Any

from django.core.files.base import ContentFile
from django.utils import timezone

from gaitweb.galleries.models import Condition, Gallery, Sex, Side, Subject
from gaitweb.galleries.services import galleries, subjects
from gaitweb.jobs.models import Lane
from gaitweb.recordings.models import WalkTest
from gaitweb.recordings.services.uploads import upload
from processing.placement import Placement
from processing.recording import Recording as Signal
from processing.simulation import person, simulate, to_csv
from processing.simulation.chair_tests import chair_stands, up_and_go

PEOPLE = 6
PATIENT = "SIM-07"
# Their visits: days ago, the share of their final cadence and step length, and seconds to rise.
RECOVERY = ((63, 0.76, 2.0), (42, 0.85, 1.6), (21, 0.93, 1.3), (0, 1.0, 1.1))


@dataclass(frozen=True)
class Sample:
    about: str
    walker: int
    options: dict[str, Any]


SAMPLES = {
    "simulated-SIM-02.csv": Sample("A new walk of SIM-02, phone in a pocket", 2, {}),
    "simulated-SIM-05.csv": Sample("SIM-05, with a turn", 5, {"turn_deg": 180}),
    "simulated-stranger.csv": Sample("Somebody who is not enrolled", 40, {}),
    "simulated-both-thighs.csv": Sample(
        "SIM-03, a sensor on both thighs", 3, {"placement": Placement.TWO_THIGHS, "back": True}
    ),
    "simulated-still.csv": Sample("No walking at all", 1, {"activity": "still"}),
}


def sample(name: str) -> bytes:
    chosen = SAMPLES[name]
    return to_csv(simulate(person(chosen.walker), seed=99, **chosen.options).recording)


def create() -> None:
    if Gallery.objects.filter(simulated=True).exists():
        return
    gallery = galleries.create(None, name="Demo", simulated=True)
    people = []
    for number in range(1, PEOPLE + 1):
        walker, code, born = person(number), f"SIM-{number:02}", 1945 + 6 * number
        subject = _add_person(gallery, code, walker.height_m, birth_year=born, consent=True)
        people.append((subject, walker))
    # Visit by visit: two walks that are analysed at once would not find each other.
    for seed, days_ago in enumerate((7, 0)):
        for subject, walker in people:
            walk = simulate(walker, seed=seed, duration_s=20).recording
            _add(subject, f"visit-{seed + 1}", walk, days_ago, pace="normal", enrol=True)
    _add_patient(gallery)


def _add_person(gallery: Gallery, code: str, height_m: float, **details: Any) -> Subject:
    sex = Sex.MALE if height_m > 1.72 else Sex.FEMALE
    return subjects.create(
        None, gallery, code=code, sex=sex, height_m=round(height_m, 2), **details
    )


def _add_patient(gallery: Gallery) -> None:
    """Somebody who recovers from a stroke, and does three tests at each visit."""
    well = person(7)
    subject = _add_person(
        gallery,
        PATIENT,
        well.height_m,
        birth_year=1954,
        condition=Condition.STROKE,
        affected_side=Side.LEFT,
    )
    for number, (days_ago, share, rise_s) in enumerate(RECOVERY, 1):
        step_m = share * well.step_length_m
        walker = replace(well, cadence_spm=share * well.cadence_spm, step_length_m=step_m)
        steps = round(10 / step_m + 0.7)  # the first and the last are short
        ten_metres = simulate(walker, seed=number, step_count=steps)
        tug = up_and_go(walker, Placement.POCKET, rise_s=rise_s, turn_s=1.6 * rise_s)
        rises = chair_stands(walker, Placement.POCKET, rise_s=rise_s)
        for test, signal in (
            (WalkTest.TEN_METRE, ten_metres.recording),
            (WalkTest.TUG, tug.recording),
            (WalkTest.FIVE_SIT_TO_STAND, rises.recording),
        ):
            pace = "normal" if test == WalkTest.TEN_METRE else ""
            _add(subject, f"visit-{number}-{test}", signal, days_ago, test=test, pace=pace)


def _add(subject: Subject, about: str, signal: Signal, days_ago: int, **details: Any) -> None:
    name = f"simulated-{subject.code}-{about}.csv.gz"
    upload(
        None,
        subject.gallery,
        [ContentFile(gzip.compress(to_csv(signal), compresslevel=1), name)],
        lane=Lane.SHORT,
        subject=subject,
        placement=Placement.POCKET.value,
        walked_on=timezone.localdate() - timedelta(days=days_ago),
        **details,
    )
