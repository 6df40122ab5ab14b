"""Storing what a search found."""

from dataclasses import asdict

from gaitweb.identification.models import Candidate, Check, Ranking
from gaitweb.identification.services.search import Found
from gaitweb.recordings.models import Recording

DOUBTING = ("doubtful", "fits_another")


def store(recording: Recording, found: Found) -> None:
    recording.rankings.all().delete()
    Check.objects.filter(recording=recording).delete()
    rankings, candidates = [], []
    for method, version in found.versions.items():
        ranking = Ranking(
            recording=recording,
            method=method,
            version=version,
            gallery_revision=found.revision,
            reason=found.reasons.get(method, ""),
        )
        rankings.append(ranking)
        if (answer := found.answers.get(method)) is None:
            continue
        ranking.outcome, ranking.decision_id = answer.outcome.value, answer.decision
        ranking.confidence, ranking.pace = answer.confidence, answer.pace or ""
        ranking.warnings = [asdict(notice) for notice in answer.warnings]
        candidates += [
            Candidate(
                ranking=ranking,
                subject_id=candidate.subject,
                place=place,
                score=candidate.score,
                walk_id=candidate.key,
                details=dict(candidate.details),
            )
            for place, candidate in enumerate(answer.ranking, start=1)
        ]
    Ranking.objects.bulk_create(rankings)
    Candidate.objects.bulk_create(candidates)
    verdict = found.checks[0].verdict if found.checks else None
    stands = recording.walker_in_doubt and verdict != "consistent"  # no check, so no news
    doubted = recording.from_home and (verdict in DOUBTING or stands)
    if doubted != recording.walker_in_doubt:
        recording.walker_in_doubt = doubted
        recording.save(update_fields=["walker_in_doubt"])
    if found.checks:
        filing, fitness = found.checks
        Check.objects.create(
            recording=recording,
            filing=filing.verdict,
            better_subject_id=filing.better_subject,
            same_as_id=fitness.same_as,
            quality=fitness.quality,
            weak=fitness.weak,
            warnings=[asdict(notice) for notice in fitness.warnings],
        )
