"""How often the default matcher ranks and names the right person, with that person left out."""

from dataclasses import dataclass
from typing import ClassVar

from benchmarks.datasets.protocols import Protocol
from benchmarks.pages.writing import percent
from benchmarks.training.matcher_trials import close_look, searches
from benchmarks.training.matcher_weights import left_out_scores
from processing.evaluation.identification import Tally
from processing.matching.auto import decision
from processing.matching.protocol import Answer, Candidate, Outcome, Strictness


@dataclass(frozen=True)
class Figures:
    HEADER: ClassVar = ("Ranked first", "EER", "Named", "Misnamed", "Strangers named")

    rank1: float
    eer: float
    named: float
    misnamed: float
    strangers_named: float

    def cells(self) -> list[str]:
        return [percent(value) for value in vars(self).values()]


def figures(plan: Protocol) -> Figures:
    """Ranks are among everybody, and names among each half. A walk with no template is missed."""
    tally, named, misnamed, strangers = Tally(len(plan.subjects)), 0, 0, 0
    for probe, matcher, query in searches(plan):
        if query is None:
            tally.record(probe.subject, Answer(()))
            continue
        screening = matcher.screen(query)
        people, evidence = close_look(matcher, query, screening)
        scores = left_out_scores(probe, evidence)
        ranking = tuple(Candidate(people[i], scores[i]) for i in (-scores).argsort())
        tally.record(probe.subject, Answer(ranking))
        for half in (plan.subjects[::2], plan.subjects[1::2]):
            people, evidence = close_look(matcher, query, among := screening.among(half))
            chance = decision.chances(left_out_scores(probe, evidence), len(among))
            if decision.outcome(chance, Strictness.STANDARD) is Outcome.MATCH:
                right = people[chance.argmax()] == probe.subject
                named += right
                misnamed += not right and probe.subject in half
                strangers += probe.subject not in half
    ranks, count = tally.figures(), len(plan.probes)
    return Figures(ranks["rank1"], ranks["eer"], named / count, misnamed / count, strangers / count)
