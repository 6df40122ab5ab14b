"""Part of the section on identification: confidence, gallery size and mix-ups."""

import random
from collections.abc import Sequence
from itertools import pairwise
from statistics import fmean
from typing import NamedTuple

from benchmarks.datasets.protocols import Protocol, protocols
from benchmarks.pages.writing import percent, share, table
from benchmarks.training.matcher_trials import SIZES, Trial, all_trials, searches
from benchmarks.training.matcher_weights import left_out_scores
from processing.arrays import Floats
from processing.matching.auto import decision
from processing.matching.checks import check_enrolment, check_filing
from processing.matching.protocol import Outcome, Strictness

CONFIDENCE_EDGES = (0, 0.2, 0.4, 0.6, 0.75, 0.9, 0.97, 1)


class Result(NamedTuple):
    trial: Trial
    chance: Floats

    @property
    def right(self) -> bool:
        return bool(self.chance.argmax() == self.trial.walker)

    def outcome(self, level: Strictness = Strictness.STANDARD) -> Outcome:
        return decision.outcome(self.chance, level)


def _results() -> list[Result]:
    """Each walk as the product takes it: by its embedding, where it has one."""
    trials = [each for each in all_trials(False) if not each.protocol.on_lower_back]
    return [
        Result(each, decision.chances(left_out_scores(each.probe, each.evidence), each.subjects))
        for each in trials + all_trials(True)
    ]


def _rates(results: Sequence[Result], level: Strictness = Strictness.STANDARD) -> list[str]:
    known = [(each.outcome(level), each.right) for each in results if each.trial.walker is not None]
    strangers = [each.outcome(level) for each in results if each.trial.walker is None]
    return [
        share(outcome is Outcome.MATCH and right for outcome, right in known),
        share(outcome is Outcome.MATCH and not right for outcome, right in known),
        share(outcome is Outcome.NOBODY for outcome, _ in known),
        share(outcome is Outcome.MATCH for outcome in strangers),
        share(outcome is Outcome.NOBODY for outcome in strangers),
    ]


def _by_size(results: Sequence[Result], size: str) -> list[str]:
    chosen = [each for each in results if each.trial.size == size]
    counts = sorted({each.trial.subjects for each in chosen})
    named: dict[str, list[bool]] = {}
    for each in (each for each in chosen if each.trial.walker is None):
        named.setdefault(each.trial.protocol.name, []).append(each.outcome() is Outcome.MATCH)
    worst = max(named, key=lambda name: fmean(named[name]))
    label = size if len(counts) == 1 else f"{counts[0]} to {counts[-1]}"
    return [label, *_rates(chosen), f"{share(named[worst])} (`{worst}`)"]


def _calibration(results: Sequence[Result]) -> str:
    rows = []
    for low, high in pairwise(CONFIDENCE_EDGES):
        inside = [each for each in results if low < each.chance.max() <= high]
        said = percent(fmean(each.chance.max() for each in inside))
        band = f"{100 * low:.0f} to {percent(high, 0)}"
        rows.append([band, len(inside), said, share(each.right for each in inside)])
    return table(("Confidence", "Searches", "Mean confidence", "First candidate right"), rows)


def _mix_ups(plan: Protocol) -> list[object]:
    draw = random.Random(0)
    right, wrong, moved, twice, once = [], [], [], [], []
    for probe, matcher, query in searches(plan):
        if query is None:
            continue
        other = draw.choice([subject for subject in plan.subjects if subject != probe.subject])
        screened = matcher.screen(query)
        right.append(check_filing(matcher, query, screened, probe.subject).verdict)
        misfiled = check_filing(matcher, query, screened, other)
        wrong.append(misfiled.verdict in ("doubtful", "fits_another"))
        moved.append(misfiled.better_subject == probe.subject)
        twice.append(check_enrolment(matcher, query, screened, "new").same_as == probe.subject)
        once.append(check_enrolment(matcher, query, screened, probe.subject).same_as is not None)
    warned = (verdict in ("doubtful", "fits_another") for verdict in right)
    return [f"`{plan.name}`", len(right), *map(share, (warned, wrong, moved, twice, once))]


def subsections() -> str:
    results = _results()
    rates = ("Enrolled: named", "named wrongly", '"nobody"', "Strangers: named", '"nobody"')
    sizes = table(
        ("People enrolled", *rates, "Most strangers named"),
        [_by_size(results, size) for size in SIZES],
    )
    levels = table(
        ("Strictness", "Confidence needed", *rates),
        [
            [level.value, percent(needed, 0), *_rates(results, level)]
            for level, needed in decision.MATCH_CONFIDENCE.items()
        ],
    )
    mix_ups = table(
        (
            *("Protocol", "Walks", "Filed rightly: warned of", "Misfiled: warned of"),
            *("right move offered", "Second code: noticed", "First code: asked about"),
        ),
        map(_mix_ups, protocols()),
    )
    return f"""
### Gallery size, strictness and confidence

These three tables share {len(results):,} searches: every walk of each protocol but the last two,
in random galleries with and without its walker, left out as above. Walks recur, and several come
from one person, so the rates are less certain than the count suggests. Answers not shown are
"uncertain".

{sizes}

**Beyond these sizes the rate is extrapolated, not measured**: the evidence needed for a name grows
with the gallery. Expect fewer names among thousands, and use the gallery's own evaluation.

{levels}

A gallery of one asks {decision.LONE_SUBJECT_ODDS} times these odds,
a factor set on these same searches.

Confidence assumes that a walker is as likely to be a stranger as to be enrolled, as here. Two
constants were fitted on these searches to make the last two columns agree.

{_calibration(results)}

### Mix-ups and second codes

Each walk is filed once under its walker and once under somebody else at random. It is also enrolled
under a new code, and under its own. The model never saw the walker; the weights are as shipped.

{mix_ups}
"""
