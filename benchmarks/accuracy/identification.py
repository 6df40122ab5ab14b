"""The default matcher beside the papers' methods, and how far its answers can be trusted."""

from dataclasses import replace

from benchmarks.accuracy import decisions
from benchmarks.accuracy.naming import Figures, figures
from benchmarks.datasets.protocols import (
    Protocol,
    Sample,
    further_protocols,
    one_walk_each,
    patient_protocols,
    protocols,
    samples,
)
from benchmarks.pages.writing import percent, table
from processing import identification
from processing.evaluation.identification import Tally
from processing.matching.protocol import Answer, Entry, Query
from processing.placement import Placement
from processing.problems import UnsupportedError


def untouched_protocols() -> list[Protocol]:
    """People who had no part in any choice or fit."""
    waist = [walk for walk in samples("sle") if walk.placement is Placement.WAIST and walk.pace]
    normal = tuple(walk for walk in waist if walk.pace == "normal")
    others = tuple(walk for walk in waist if walk not in normal)
    return [
        one_walk_each("above_knee", "hugadb", "left thigh, another walk", samples("hugadb")),
        Protocol(
            "treadmill", "sle", "waist, enrolled at normal pace, slow or fast", normal, others
        ),
    ]


def _ranked(method: str, plan: Protocol) -> str:
    """A walk that the method cannot describe counts as wrong."""
    matcher, tally = identification.matcher(method), Tally(len(plan.subjects))

    def entry(sample: Sample) -> Entry | None:
        try:
            return Entry(
                sample.key, sample.subject, sample.placement, matcher.describe(sample.walk)
            )
        except UnsupportedError:
            return None

    for each in filter(None, map(entry, plan.gallery)):
        matcher.add(each)
    for sample in plan.probes:
        answer = Answer(())
        if probe := entry(sample):
            answer = matcher.search(Query(probe.template, probe.placement, top=tally.subjects))
        tally.record(sample.subject, answer)
    found = tally.figures()
    return _pair(found["rank1"], found["eer"])


def _pair(rank1: float, eer: float) -> str:
    return f"{100 * rank1:.1f} / {100 * eer:.1f}"


def _by_leg(plan: Protocol) -> str:
    """santos names the leg in each file, as in s01_day1_L_01."""

    def leg(sample: Sample) -> str:
        return sample.path.name.split("_")[2]

    enrolled = {walk.subject: leg(walk) for walk in plan.gallery}
    same = tuple(walk for walk in plan.probes if leg(walk) == enrolled[walk.subject])
    other = tuple(walk for walk in plan.probes if walk not in same)
    first, second = (percent(figures(replace(plan, probes=part)).rank1) for part in (same, other))
    return f"`{plan.name}` ranks {first} first on the enrolled leg, and {second} on the other."


def section() -> str:
    main, further = protocols(), further_protocols()
    plans = main + further + patient_protocols() + untouched_protocols()
    found = {plan.name: figures(plan) for plan in plans}
    left_out = table(
        ("Protocol", "Data", "What differs", "People", "Walks searched", *Figures.HEADER),
        [
            [
                *(f"`{plan.name}`", plan.data_set, plan.description),
                *(len(plan.subjects), len(plan.probes), *found[plan.name].cells()),
            ]
            for plan in plans
        ],
    )
    methods = table(
        ("Method", *(f"`{plan.name}`" for plan in main)),
        [
            ["`auto`", *(_pair(found[plan.name].rank1, found[plan.name].eer) for plan in main)],
            *(
                [f"`{method}`", *(_ranked(method, plan) for plan in main)]
                for method in identification.METHODS
                if method != "auto"
            ),
        ],
    )
    return f"""
## Identification at each placement

Each walk is scored by weights fitted without its data set or, for the patients that the
[model](matcher-model.md) learns from, without its walker. The columns are those of the table above.
What `auto` compares was chosen with all but the last two protocols in view; only those two are
wholly unseen.

{left_out}

{_by_leg(further[0])} Enrol a walk on each side where both will be used.

### Beside the papers' methods

Ranked first / equal error rate, in %.

{methods}

{decisions.subsections().strip()}
"""
