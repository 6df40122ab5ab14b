"""Knowing a patient weeks later, and what a turned or poorer sensor costs."""

import zlib
from collections.abc import Callable, Iterator
from dataclasses import replace
from datetime import date, timedelta
from functools import cache
from statistics import fmean

import numpy as np
from scipy.spatial.transform import Rotation

from benchmarks.accuracy.naming import Figures, figures
from benchmarks.datasets.protocols import Protocol, Sample, protocol
from benchmarks.pages.writing import share, table
from benchmarks.training.matcher_model import model_without
from benchmarks.training.matcher_trials import template, unseen_by
from processing.matching.auto import AutoMatcher
from processing.matching.protocol import Answer, Entry, Query
from processing.pipeline.detection import find_walk
from processing.placement import Placement
from processing.readers import read_path
from processing.recording import Sensor
from processing.walk import Walk

LOW_RATE_HZ = 20
DAYS_BETWEEN_VISITS = 21  # assumed: felius gives no dates


def _turned(sensor: Sensor, seed: int) -> Sensor:
    turn = Rotation.random(rng=seed).as_matrix()
    return Sensor(sensor.time_s, sensor.acc_m_s2 @ turn, sensor.gyr_rad_s @ turn)


def _without_gyroscope(sensor: Sensor, seed: int) -> Sensor:
    return replace(sensor, gyr_rad_s=None)


def _at_low_rate(sensor: Sensor, seed: int) -> Sensor:
    time_s = np.arange(sensor.time_s[0], sensor.time_s[-1], 1 / LOW_RATE_HZ)
    acc, gyr = (
        np.column_stack([np.interp(time_s, sensor.time_s, axis) for axis in values.T])
        for values in (sensor.acc_m_s2, sensor.gyr_rad_s)
    )
    return Sensor(time_s, acc, gyr)


def _changed(plan: Protocol, change: Callable[[Sensor, int], Sensor], everyone: bool) -> Protocol:
    """Every probe is changed, and the enrolled walks of everyone or of every other person."""

    class Changed(Sample):
        @property
        def walk(self) -> Walk:
            return walk_of(self)

    @cache
    def walk_of(sample: Sample) -> Walk:
        recording = read_path(sample.path)
        sensor = change(recording.primary, zlib.crc32(sample.key.encode()))
        return find_walk(replace(recording, sensors={"main": sensor}), sample.placement)

    people = plan.subjects if everyone else plan.subjects[: len(plan.subjects) // 2]
    gallery = (Changed(**vars(walk)) if walk.subject in people else walk for walk in plan.gallery)
    probes = (Changed(**vars(walk)) for walk in plan.probes)
    return replace(plan, gallery=tuple(gallery), probes=tuple(probes))


def _worn_at(plan: Protocol, placement: Placement) -> Protocol:
    gallery, probes = (
        tuple(replace(walk, placement=placement) for walk in walks)
        for walks in (plan.gallery, plan.probes)
    )
    return replace(plan, gallery=gallery, probes=probes)


def _later_searches(plan: Protocol, fresh: bool) -> Iterator[tuple[Sample, Answer]]:
    """Third and later visits, against everybody's first visit or their visits until then."""
    walks = plan.gallery + plan.probes
    visits = {who: sorted({w.visit for w in walks if w.subject == who}) for who in plan.subjects}
    turn = {walk: visits[walk.subject].index(walk.visit) for walk in walks}
    for probe in (walk for walk in plan.probes if turn[walk] >= 2):
        matcher = AutoMatcher(model_without(fold := unseen_by(probe)))
        for walk in [w for w in walks if turn[w] < turn[probe]] if fresh else plan.gallery:
            if described := template(walk, fold):
                day = date.min + timedelta(DAYS_BETWEEN_VISITS * (walk.visit or 0))
                matcher.add(Entry(walk.key, walk.subject, walk.placement, described, None, day))
        described = template(probe, fold)
        yield probe, matcher.search(Query(described, probe.placement)) if described else Answer(())


def _freshness(plan: Protocol, label: str, fresh: bool) -> list[object]:
    found = [(probe.subject, answer) for probe, answer in _later_searches(plan, fresh)]
    own = [c.score for who, answer in found for c in answer.ranking if c.subject == who]
    return [
        *(label, len(found)),
        share(any(c.subject == who for c in answer.ranking[:1]) for who, answer in found),
        share(answer.decision == who for who, answer in found),
        share(answer.decision not in (who, None) for who, answer in found),
        f"{fmean(own):.1f}",
    ]


def section() -> str:
    plan = protocol("recovering")
    rows = {
        "**As recorded**": plan,
        "Each walk's sensor turned at random": _changed(plan, _turned, everyone=True),
        "No gyroscope": _changed(plan, _without_gyroscope, everyone=False),
        f"{LOW_RATE_HZ} samples a second": _changed(plan, _at_low_rate, everyone=False),
        "Placement not stated, so without the model": _worn_at(plan, Placement.OTHER),
    }
    for name, words in (("waist_reworn", "Waist"), ("pocket_reworn", "Pocket")):
        rows[f"{words} (`{name}`), each walk turned"] = _changed(protocol(name), _turned, True)
    changes = table(("", *Figures.HEADER), [[k, *figures(v).cells()] for k, v in rows.items()])
    fresh = table(
        ("Enrolled", "Walks", "Ranked first", "Named", "Misnamed", "Mean score"),
        [_freshness(plan, "First visit", False), _freshness(plan, "Every earlier visit", True)],
    )
    return f"""
## Knowing a patient weeks later

{len(plan.subjects)} people in stroke rehabilitation (felius) are enrolled at their first visit,
with a sensor on the lower back. Their {len(plan.probes)} later walks are then searched for.
**Each walk is scored by a [model](matcher-model.md) and by weights that never saw its walker.**

*Ranked first* and the *equal error rate* (EER, where as many right people are turned away as wrong
ones let in) use everybody. For the other columns half of the people are enrolled in turn, and the
rest are strangers.

{changes}

The rows with no gyroscope and a low rate change every searched walk, and half of the people's
enrolled ones. The model's design was chosen with these patients in view, so expect a little less of
new ones. One walk is {100 / len(plan.probes):.1f} %.

### Keeping enrolment fresh

These are the walks of third and later visits, searched for among everybody. Each earlier walk is
taken as confirmed, and visits as {DAYS_BETWEEN_VISITS} days apart. The model never saw the walker;
the weights are the shipped ones.

{fresh}
"""
