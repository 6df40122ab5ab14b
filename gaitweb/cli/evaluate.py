"""`gaitweb evaluate`: score the identification methods on a list of labelled walks."""

import argparse
from collections.abc import Sequence
from functools import partial
from pathlib import Path
from typing import Any

from gaitweb.cli import common, cores, matching
from processing import identification
from processing.evaluation.identification import FOLDS, compare_weights, evaluate
from processing.identification.protocol import Entry
from processing.papers.sprager.ellipsoids import ellipsoids
from processing.problems import UnsupportedError
from processing.readers.lists import ManifestRow

CMC_SHOWN = (1, 2, 3, 5, 10, 20)
MISTAKES_SHOWN = 10


class Corpus:
    """The templates of a list's walks, by method. The signals are not kept."""

    def __init__(self, methods: Sequence[str]) -> None:
        self.entries: dict[str, list[Entry]] = {name: [] for name in methods}
        self.left_out: dict[str, list[dict[str, str]]] = {name: [] for name in methods}
        self.sessions: dict[str, str] = {}

    def add(self, walk: matching.Described) -> None:
        if walk.fault:
            self._leave_out(walk.row, walk.fault, list(self.entries), "")
            return
        self.sessions[walk.key] = walk.row.session
        for name, entry in walk.entries.items():
            if isinstance(entry, str):
                self._leave_out(walk.row, entry, [name], f" of {name}")
            else:
                self.entries[name].append(entry)

    def _leave_out(self, row: ManifestRow, cause: str, methods: list[str], of: str) -> None:
        matching.note(f"{row.file} was left out{of}. {cause}")
        for name in methods:
            self.left_out[name].append({"file": row.file, "reason": cause})


def main(arguments: Sequence[str]) -> int:
    parser = _parser()
    given = parser.parse_args(arguments)
    if bool(given.path) == bool(given.manifest):
        parser.error("give one manifest")
    path = given.path or given.manifest
    rows = matching.load_labelled(parser, path, common.read_options(parser, given))
    methods = list(dict.fromkeys(given.method or identification.METHODS))
    corpus, matchers = Corpus(methods), [identification.matcher(name) for name in methods]
    for walk in matching.describe_all(rows, matchers, given.jobs, "Reading"):
        corpus.add(walk)

    # A method that is refitted takes longest, and begun last it would leave the other cores idle.
    begun = sorted(methods, key=lambda name: name not in FOLDS)
    done = cores.each(partial(_evaluate, corpus, given), begun, given.jobs, "Evaluating method")
    results = sorted(done, key=lambda result: methods.index(result["method"]))
    if given.json:
        for result in results:
            common.print_json(result)
    else:
        _show(results, given.strictness)
    measured = any(result["reason"] is None for result in results)
    return int(any(corpus.left_out.values()) or not measured)


def _evaluate(corpus: Corpus, given: argparse.Namespace, name: str) -> dict[str, Any]:
    entries = corpus.entries[name]
    result = evaluate(
        name,
        entries,
        sessions=corpus.sessions,
        strictness=given.strictness,
        voting_weights=given.voting_weights,
    )
    result["left_out"] = corpus.left_out[name]
    if name == "voting":
        result["weights"] = compare_weights(entries, sessions=corpus.sessions)
    if name == "cumulant":
        try:
            result["ellipsoids"] = ellipsoids(entries)
        except UnsupportedError:  # the evaluation's reason states the same limit
            result["ellipsoids"] = None
    return result


def _percent(share: float | None) -> str:
    return "-" if share is None else f"{100 * share:.1f} %"


def _show(results: Sequence[dict[str, Any]], strictness: str) -> None:
    places = [place for place in CMC_SHOWN if any(place <= len(r["cmc"]) for r in results)]
    common.print_table(
        ("Method", "Subjects", "Searches", "EER", *(f"Rank {place}" for place in places)),
        [
            (
                *(str(result[key]) for key in ("method", "subjects", "probes")),
                _percent(result["eer"]),
                *(_percent((result["cmc"] or [None])[:place][-1]) for place in places),
            )
            for result in results
        ],
        "<" + ">" * (3 + len(places)),
    )
    for result in results:
        print(f"\n{result['label']}\n{result['reason'] or result['note']}")
        if not result["reason"]:
            _show_method(result, strictness)


def _show_method(result: dict[str, Any], strictness: str) -> None:
    mistakes = [cell for cell in result["confusion"] if cell["true"] != cell["named"]]
    if mistakes:
        mistakes.sort(key=lambda cell: -cell["count"])
        listed = [f"{m['true']} for {m['named']} ({m['count']})" for m in mistakes]
        more = ", and others (see --json)" if len(listed) > MISTAKES_SHOWN else ""
        print(common.printable(f"Mistaken: {', '.join(listed[:MISTAKES_SHOWN])}{more}"))
    if result["decisions"]:
        rows = [
            (level + " (chosen)" * (level == strictness), *map(_percent, shares.values()))
            for level, shares in result["decisions"].items()
        ]
        common.print_table(("Strictness", "Enrolled named", "Strangers named"), rows, "<>>")
    if "weights" in result:
        rows = [(each["label"], _percent(each["rank1"])) for each in result["weights"]]
        common.print_table(("The paper's weights", "Rank 1"), rows, "<>")


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        prog="gaitweb evaluate",
        description="Score the identification methods on a list of walks with a subject column. "
        "Each walk is hidden in turn and searched for among the rest; with a session column, its "
        "subject's whole session is hidden. The exit status is 1 if a file is left out or nothing "
        "can be measured.",
    )
    add = parser.add_argument
    add("path", nargs="?", type=Path, metavar="MANIFEST", help="the list of walks")
    add("--manifest", type=Path, metavar="FILE", help="the same, as `gaitweb analyze` takes it")
    add("--method", choices=identification.METHODS, action="append", help="repeats; default: all")
    add("--json", action="store_true", help="print one JSON object for each method, with curves")
    matching.add_search_options(parser)
    return parser
