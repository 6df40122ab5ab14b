"""How well each method tells a gallery's own subjects apart."""

import time
from copy import deepcopy
from functools import partial
from typing import Any

from django.db.models import QuerySet

from gaitweb.accounts.models import Action, User
from gaitweb.accounts.services import audit
from gaitweb.galleries.models import Gallery
from gaitweb.galleries.services.locking import locked
from gaitweb.identification.models import Evaluation
from gaitweb.identification.services.index import entries
from gaitweb.identification.services.search import current_versions
from gaitweb.jobs.claims import Claim
from gaitweb.jobs.models import PENDING
from gaitweb.jobs.queue import submit
from gaitweb.recordings.models import Features
from processing.evaluation import identification as scoring
from processing.identification.protocol import Strictness
from processing.papers.sprager.ellipsoids import ellipsoids
from processing.problems import UnsupportedError

REPORT_EVERY_S = 0.5


def start(user: User, gallery: Gallery) -> Evaluation:
    """Queue an evaluation, or return the one under way."""
    with locked(gallery.pk):
        under_way = gallery.evaluations.filter(status__in=PENDING).first()
        if under_way:
            return under_way
        evaluation = Evaluation.objects.create(gallery=gallery)
        audit.record(user, Action.CREATED, evaluation)
        submit(evaluation)
    return evaluation


def evaluate(claim: Claim) -> None:
    gallery: Gallery = claim.job().gallery
    versions = current_versions()
    result: dict[str, Any] = {
        "methods": [],
        "voting_weights": None,
        "map": None,
        "map_reason": None,
    }
    reported = 0.0

    def report(done: int, share: float) -> None:
        nonlocal reported
        if time.monotonic() - reported > REPORT_EVERY_S:
            claim.write(progress=(done + share) / len(versions))
            reported = time.monotonic()

    for done, (method, version) in enumerate(versions.items()):
        claim.write(stage=method)
        walks = [entry for _, _, entry in entries(_features(gallery, method, version))]
        scores = scoring.evaluate(
            method,
            walks,
            strictness=Strictness(gallery.strictness),
            voting_weights=tuple(gallery.voting_weights) if gallery.voting_weights else None,
            on_progress=partial(report, done),
        )
        result["methods"].append(scores)
        if method == "voting" and not scores["reason"]:
            result["voting_weights"] = scoring.compare_weights(walks)
        if method == "cumulant":
            try:
                result["map"] = ellipsoids(walks)
            except UnsupportedError as reason:
                result["map_reason"] = str(reason)
    claim.finish(result=result, gallery_revision=gallery.revision)


def result_with_codes(evaluation: Evaluation) -> dict[str, Any] | None:
    """The stored result, with subjects' codes in place of their ids."""
    if evaluation.result is None:
        return None
    result = deepcopy(evaluation.result)
    codes = {str(key): code for key, code in evaluation.gallery.subjects.values_list("pk", "code")}
    for method in result["methods"]:
        for cell in method["confusion"] or ():
            cell["true"], cell["named"] = codes.get(cell["true"]), codes.get(cell["named"])
    for group in result["map"]["groups"] if result["map"] else ():
        group["subject"] = codes.get(group["subject"])
    return result


def _features(gallery: Gallery, method: str, version: int) -> QuerySet[Features]:
    """Of every walk filed under a consenting subject, enrolled or not, and each file once."""
    rows = Features.objects.filter(recording__gallery=gallery, method=method, version=version)
    one_each = dict(rows.order_by("-recording__created_at").values_list("recording__sha256", "pk"))
    return rows.exclude(pk__in=set(rows.values_list("pk", flat=True)) - set(one_each.values()))
