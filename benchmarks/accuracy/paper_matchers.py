"""The identification figures of Sun, Liu and Sprager, beside the same methods on public walks."""

import random
from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import cache
from statistics import fmean

import numpy as np

from benchmarks.datasets.protocols import Protocol, Sample, protocol, samples
from benchmarks.pages.writing import percent, table
from processing import identification
from processing.evaluation import held_out
from processing.evaluation.identification import FOLDS, Tally, weights_label
from processing.matching.protocol import Answer, Entry, Matcher, Query
from processing.papers.sprager.cumulant import VARIANCE_SHARE, Classifier, cycles_by_class
from processing.papers.sprager.cumulant_features import LAGS, cycle_features
from processing.papers.sun.voting import PAPER_WEIGHTS
from processing.problems import UnsupportedError

DRAWS = 30  # of smaller galleries, the size of a paper's
SUN_FOUND_OF_30 = (23, 26, 27, 27, 30)
SHARES = (0.90, 0.95, 0.98)
# Sprager and Zazula's tables 3 and 4: lags -> (components, accuracy in %) for each share.
SPRAGER = {
    3: ((10, 83.4), (13, 86.4), (15, 87.6)),
    5: ((15, 86.6), (20, 89.9), (26, 90.8)),
    10: ((21, 88.5), (30, 90.8), (41, 93.0)),
    20: ((32, 90.9), (47, 93.6), (65, 94.4)),
    30: ((43, 91.2), (63, 93.0), (90, 94.2)),
}


def _entry(method: str, sample: Sample) -> Entry | None:
    try:
        template = identification.matcher(method).describe(sample.walk)
    except UnsupportedError:
        return None
    return Entry(sample.key, sample.subject, sample.placement, template, sample.pace)


def _filled(method: str, gallery: Sequence[Sample]) -> Matcher:
    matcher = identification.matcher(method)
    for sample in gallery:
        if entry := _entry(method, sample):
            matcher.add(entry)
    return matcher


def _figures(method: str, plan: Protocol, weights: tuple[float, ...] | None = None) -> dict:
    """A walk that the method cannot describe counts as wrong."""
    matcher, tally = _filled(method, plan.gallery), Tally(len(plan.subjects))
    for sample in plan.probes:
        answer = Answer(())
        if entry := _entry(method, sample):
            query = Query(entry.template, entry.placement, (), tally.subjects)
            answer = matcher.search(replace(query, voting_weights=weights))
        tally.record(sample.subject, answer)
    return tally.figures()


def _mean_over_galleries(size: int, plan: Protocol, score: Callable[[Protocol], float]) -> float:
    def among(people: list[str]) -> Protocol:
        gallery, probes = (
            tuple(sample for sample in part if sample.subject in people)
            for part in (plan.gallery, plan.probes)
        )
        return replace(plan, gallery=gallery, probes=probes)

    draw = random.Random(0)
    return fmean(score(among(draw.sample(plan.subjects, size))) for _ in range(DRAWS))


@cache
def _cycles(sample: Sample, lags: int) -> Entry | None:
    try:
        cycles = cycle_features(sample.walk, lags)
    except UnsupportedError:
        return None
    template = {"cycles": cycles.reshape(len(cycles), -1)}
    return Entry(sample.key, sample.subject, sample.placement, template)


def _by_cycle(plan: Protocol, lags: int = LAGS, share: float = VARIANCE_SHARE) -> tuple[int, float]:
    """The components kept, and the share of the probes' cycles given to the right person."""
    gallery, probes = (
        [entry for sample in part if (entry := _cycles(sample, lags))]
        for part in (plan.gallery, plan.probes)
    )
    classifier = Classifier(cycles_by_class(gallery), share)
    subjects = np.array([name.subject for name in classifier.classes])
    right = [
        subjects[classifier.wins(entry.template["cycles"]).argmax(axis=1)] == entry.subject
        for entry in probes
    ]
    return classifier.component_count, float(np.concatenate(right).mean())


def _described(plan: Protocol) -> str:
    return (
        f"{plan.data_set}: {len(plan.subjects)} people, {len(plan.gallery)} walks enrolled, "
        f"{len(plan.probes)} searched for; {plan.description}"
    )


def _headlines(pocket: Protocol, waist: Protocol) -> str:
    def eer(method: str) -> str:
        return f"{percent(_figures(method, waist)['eer'])} on hapt"

    voting = _figures("voting", pocket)["rank1"]
    voting_10 = _mean_over_galleries(10, pocket, lambda plan: _figures("voting", plan)["rank1"])
    cycles_6 = _mean_over_galleries(6, waist, lambda plan: _by_cycle(plan)[1])
    liu = "21 people, back of the waist, five walks over three weeks"
    return table(
        ("Method", "Figure", "Paper", "Paper's data", "Here"),
        [
            (
                *("`voting`", "rank-1", "100 %", "10 people, either pocket, 30 searches"),
                f"{percent(voting_10)} among 10, {percent(voting)} among all, on motionsense",
            ),
            ("`dtw`", "EER", "5.6 %", liu, eer("dtw")),
            ("`spectrum`", "EER", "21.1 %", "the same", eer("spectrum")),
            ("`combined`", "EER", "a slight gain, no figure", "the same", eer("combined")),
            (
                *("`cumulant`", "cycles named rightly", "89.7 %", "6 people, hip, a week later"),
                f"{percent(cycles_6)} among 6, {percent(_by_cycle(waist)[1])} among all, on hapt",
            ),
        ],
    )


def _weights(pocket: Protocol) -> str:
    def row(weights: tuple[float, ...], found: int) -> list[str]:
        def rank1(plan: Protocol) -> float:
            return _figures("voting", plan, weights)["rank1"]

        shares = (found / 30, _mean_over_galleries(10, pocket, rank1), rank1(pocket))
        return [weights_label(weights), *map(percent, shares)]

    header = ("Weights", "Paper, among 10", "Here, among 10", f"Here, among {len(pocket.subjects)}")
    return table(header, map(row, PAPER_WEIGHTS, SUN_FOUND_OF_30))


def _lags(waist: Protocol) -> str:
    def cell(lags: int, share: float, paper: tuple[int, float]) -> str:
        count, accuracy = _by_cycle(waist, lags, share)
        return f"{count}, {percent(accuracy)} ({paper[0]}, {paper[1]} %)"

    return table(
        ("Lags d", "Features", *(f"{100 * share:.0f} % of variance" for share in SHARES)),
        [
            [lags, 9 * lags + 3, *(cell(lags, *pair) for pair in zip(SHARES, row, strict=True))]
            for lags, row in SPRAGER.items()
        ],
    )


def _paces(data_set: str, walks: Sequence[Sample], sessions: dict[str, str]) -> list[object]:
    entries = [entry for sample in walks if (entry := _entry("cumulant", sample))]
    matcher = _filled("cumulant", walks)
    person, pace = [], []
    for probe in held_out.probes(entries, sessions, FOLDS["cumulant"]):
        entry = probe.entry
        answer = matcher.search(Query(entry.template, entry.placement, probe.hidden))
        person.append(answer.ranking[0].subject == entry.subject)
        pace.append(answer.pace == entry.pace)
    paces = ", ".join(sorted({entry.pace or "" for entry in entries}))
    people = len({entry.subject for entry in entries})
    shares = (fmean(person), fmean(pace), np.mean(np.logical_and(person, pace)))
    return [data_set, people, paces, len(person), *map(percent, shares)]


def section() -> str:
    pocket, waist = protocol("pocket_reworn"), protocol("waist_reworn")
    zou = samples("zou")
    sle = [walk for walk in samples("sle") if walk.pace and walk.placement == "pocket"]
    paces = table(
        ("Data", "People", "Paces", "Walks", "Person right", "Pace right", "Both right"),
        [
            _paces("zou, by session", zou, {walk.key: walk.session for walk in zou}),
            _paces("sle, by walk", sle, {}),
        ],
    )
    return f"""
## The papers' matchers beside their papers

The papers' recordings are not to hand, so each method runs on the public set nearest to its own:

- {_described(pocket)}.
- {_described(waist)}.

"Among 10" and "among 6" are means over {DRAWS} random galleries of the paper's size. Both sets seem
to come from one visit, which is easier than Liu's and Sprager's weeks. On the other hand, hapt's
wearers chose the phone's second mounting themselves. The choices that the papers leave open, such
as the warping band and the SVM's kernel width, were made with these sets and zou in view, so the
figures are in-sample for those choices.

{_headlines(pocket, waist)}

### Sun's weights

Rank-1 on motionsense. The weights are for frequency, symmetry, range and curve similarity.

{_weights(pocket)}

### Sprager's lags against variance

Components kept and cycles named rightly on hapt, with the paper's figures in brackets. Here the
SVM learns from one session and is tested on the other, among {len(waist.subjects)} people. The
paper tells 18 classes apart (6 people at 3 paces), with cycles of one walk on both sides.

{_lags(waist)}

### Pace classes

`cumulant` with a class for each person and pace, in pockets, with whole sessions or walks held out
in {FOLDS["cumulant"]} folds. A pace that is not given counts as wrong. The paper's rate for each
person's walking types, a week later, is 69 to 85 %.

{paces}
"""
