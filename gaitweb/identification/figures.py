"""A stored evaluation, arranged for reading."""

from collections.abc import Mapping, Sequence
from itertools import combinations
from typing import Any

from gaitweb.recordings.models import METHODS, Pace
from gaitweb.web.charts import Chart, Line
from processing.identification.protocol import Strictness

LARGEST_MATRIX = 30  # beyond this many rows, a list reads better
LISTED = 50
RANKS = 20


def evaluation_panels(result: Mapping[str, Any], method: str) -> dict[str, Any]:
    labels = dict(METHODS)
    methods = [each | {"label": labels[each["method"]]} for each in result["methods"]]
    scored = [each for each in methods if not each["reason"]]
    if not scored:
        return {"methods": methods}
    shown = next((each for each in scored if each["method"] == method), scored[0])
    rates = next((each["decisions"] for each in scored if each["decisions"]), None)
    return {
        "methods": methods,
        "scored": scored,
        "notes": _notes(scored),
        "shown": shown,
        "decisions": [(level, rates[level]) for level in Strictness] if rates else None,
        "cmc": Chart(
            "How often the right person is among the first few, for each method",
            "Among the first",
            "Walks (%)",
            [_cmc(each) for each in scored],
            y_range=(min(90, 10 * int(10 * min(each["rank1"] for each in scored))), 100),
            whole_x=True,
        ),
        "roc": Chart(
            "False rejects against false accepts, for each method",
            "False accepts (%)",
            "False rejects (%)",
            [_roc(each) for each in scored],
        ),
        **_confusion(shown["confusion"]),
    }


def map_panels(drawn: Mapping[str, Any]) -> dict[str, Any]:
    paces = dict(Pace.choices)
    mixed = len({group["pace"] for group in drawn["groups"]}) > 1
    labels = [
        f"{group['subject']}, {paces[group['pace']].lower()}"
        if mixed and group["pace"]
        else group["subject"]
        for group in drawn["groups"]
    ]
    distances = drawn["distances"]
    pairs = sorted(combinations(range(len(labels)), 2), key=lambda at: distances[at[0]][at[1]])
    return {
        "groups": [g | {"label": label} for g, label in zip(drawn["groups"], labels, strict=True)],
        "variance_share": sum(drawn["variance_share"]),
        "labels": labels,
        "matrix": list(zip(labels, distances, strict=True))
        if len(labels) <= LARGEST_MATRIX
        else [],
        "nearest": [(labels[a], labels[b], distances[a][b]) for a, b in pairs[:LISTED]],
    }


def _notes(scored: Sequence[Mapping[str, Any]]) -> list[str]:
    """How the walks were held out: once for all, then for each method that differs."""
    usual = scored[0]["note"]
    return [usual, *(f"{m['label']}: {m['note']}" for m in scored if m["note"] != usual)]


def _cmc(scores: Mapping[str, Any]) -> Line:
    shares = [100 * share for share in scores["cmc"][:RANKS]]
    ranks = list(range(1, len(shares) + 1))
    return Line(scores["label"], ranks, shares, emphasis=scores["method"] == "auto")


def _roc(scores: Mapping[str, Any]) -> Line:
    points = zip(scores["roc"]["false_accept"], scores["roc"]["false_reject"], strict=True)
    best = dict(sorted(points, reverse=True))  # the fewest rejects at each rate of accepts
    accepts = sorted(best)
    return Line(
        scores["label"],
        [100 * share for share in accepts],
        [100 * best[share] for share in accepts],
        emphasis=scores["method"] == "auto",
    )


def _confusion(cells: Sequence[Mapping[str, Any]]) -> dict[str, Any]:
    counts = {(cell["true"], cell["named"]): cell["count"] for cell in cells}
    codes = sorted({code for pair in counts for code in pair if code})
    if len(codes) > LARGEST_MATRIX:
        wrong = [cell for cell in cells if cell["true"] != cell["named"]]
        return {"mistakes": sorted(wrong, key=lambda cell: -cell["count"])[:LISTED]}
    matrix = [(true, [(counts.get((true, c), 0), c == true) for c in codes]) for true in codes]
    return {"codes": codes, "matrix": matrix}
