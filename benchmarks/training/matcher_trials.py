"""Searches for real walks, in galleries of several sizes, with the walker and without.

A probe and its gallery are always embedded by a model that was trained without its walker.
"""

import random
from collections.abc import Iterator
from dataclasses import replace
from functools import cache
from typing import NamedTuple

import numpy as np

from benchmarks.datasets.folds import SETS, fold_of
from benchmarks.datasets.protocols import (
    Protocol,
    Sample,
    further_protocols,
    patient_protocols,
    protocols,
)
from benchmarks.training.matcher_model import model_without
from processing.matching.auto import AutoMatcher
from processing.matching.auto.evidence import Evidence
from processing.matching.auto.matcher import SHORTLIST
from processing.matching.auto.screening import Basis, Screening
from processing.matching.protocol import Entry, Query, Template
from processing.problems import UnsupportedError

SIZES = ("1", "2", "4", "half", "all")


class Trial(NamedTuple):
    protocol: Protocol
    probe: Sample
    size: str
    subjects: int
    evidence: Evidence
    walker: int | None  # their row, or None for a stranger


def unseen_by(sample: Sample) -> int | None:
    """The fold whose model never saw this walker. None is the shipped model."""
    return fold_of(sample.subject) if sample.path.parent.name in SETS else None


@cache
def template(sample: Sample, fold: int | None = None) -> Template | None:
    try:
        return AutoMatcher(model_without(fold)).describe(sample.walk)
    except UnsupportedError:
        return None


@cache
def enrolled(gallery: tuple[Sample, ...], fold: int | None = None) -> AutoMatcher:
    matcher = AutoMatcher(model_without(fold))
    for sample in gallery:
        if described := template(sample, fold):
            matcher.add(Entry(sample.key, sample.subject, sample.placement, described))
    return matcher


def searches(plan: Protocol) -> Iterator[tuple[Sample, AutoMatcher, Query | None]]:
    """Each probe, with the gallery and the query as a model sees them that never saw its walker."""
    for probe in plan.probes:
        described = template(probe, fold := unseen_by(probe))
        query = Query(described, probe.placement) if described else None
        yield probe, enrolled(plan.gallery, fold), query


def close_look(matcher: AutoMatcher, query: Query, among: Screening) -> tuple[list[str], Evidence]:
    shortlist = among.nearest(Basis(among.bases.max()), SHORTLIST)
    return [each.subject for each in shortlist], matcher.evidence(query, shortlist)


def _without_gyroscope(described: Template) -> Template:
    kept = np.arange(12) < 6  # of a harmonic's numbers, the accelerometer's
    strides = {name: described[name] * kept for name in ("stride", "outline", "trunk_stride")}
    return {**described, **strides, "embedded": described["embedded"] * [1, 0]}


def trials(plan: Protocol, learned: bool) -> Iterator[Trial]:
    chance = random.Random(0)
    for index, (probe, matcher, query) in enumerate(searches(plan)):
        if query is None:
            continue
        if index % 4 == 3:  # as from a phone that has none
            query = replace(query, template=_without_gyroscope(query.template))
        if not learned:  # as when nobody says where the sensor was
            query = replace(query, template={**query.template, "embedded": np.zeros(2)})
        screening = replace(matcher.screen(query), claimed=probe.subject)
        others = [each for each in plan.subjects if each != probe.subject and each in screening]
        for size, count in zip(SIZES, (1, 2, 4, len(screening) // 2, len(others)), strict=True):
            galleries = {None: chance.sample(others, count)}
            if probe.subject in screening:
                galleries[0] = [probe.subject, *chance.sample(others, count - 1)]
            for walker, people in galleries.items():
                evidence = close_look(matcher, query, screening.among(people))[1]
                yield Trial(plan, probe, size, count, evidence, walker)


@cache
def all_trials(learned: bool) -> list[Trial]:
    plans = protocols() + further_protocols()
    plans = [p for p in plans + patient_protocols() if p.on_lower_back] if learned else plans
    return [trial for plan in plans for trial in trials(plan, learned)]
