"""`gaitweb identify`: enrol one list of walks and rank each walk of another against it."""

import argparse
from collections.abc import Sequence
from functools import partial
from pathlib import Path
from typing import Any

from gaitweb.cli import common, cores, matching
from processing import identification
from processing.identification.protocol import Answer, Matcher, Outcome, Query
from processing.pipeline import analyse
from processing.problems import UnsupportedError
from processing.readers.lists import ManifestRow
from processing.walker import Known, Walker

ANALYSIS_FIELDS = (
    "status",
    "warnings",
    "sample_rate_hz",
    "duration_s",
    "has_gyroscope",
    "has_gravity",
    "median_acceleration_m_s2",
    "step_count",
    "step_times_s",
    "cadence_spm",
    "step_length_m",
    "speed_m_s",
    "distance_m",
)
UNRANKED: dict[str, Any] = {"ranking": []} | dict.fromkeys(
    ("decision", "outcome", "confidence", "pace", "reason")
)
OUTCOMES = {Outcome.UNCERTAIN: "not sure", Outcome.NOBODY: "nobody in this gallery"}


def main(arguments: Sequence[str]) -> int:
    parser = _parser()
    given = parser.parse_args(arguments)
    if given.top < 1:
        parser.error("--top must be 1 or more")
    options = common.read_options(parser, given)
    gallery = matching.load_labelled(parser, given.gallery, options)
    probes = common.load_manifest(parser, given.probes, options)

    matcher = identification.matcher(given.method)
    files, failed = _enrol(matcher, gallery, given.jobs)
    results = []
    work = partial(_result, matcher, files, given)
    for result in cores.each(work, probes, given.jobs, "Identifying"):
        failed |= result["status"] == "refused"
        if given.json:
            common.print_json(result)
        else:
            results.append(result)
    if results:
        _show(results)
    return int(failed)


def _enrol(matcher: Matcher, rows: Sequence[ManifestRow], jobs: int) -> tuple[dict[str, str], bool]:
    """The file behind each key, and whether any row could not be enrolled."""
    files, failed = {}, False
    for each in matching.describe_all(rows, [matcher], jobs, "Enrolling"):
        if isinstance(entry := each.entries.get(matcher.name, each.fault), str):
            matching.note(f"{each.row.file} was not enrolled. {entry}")
            failed = True
        else:
            matcher.add(entry)
            files[each.key] = each.row.file
    return files, failed


def _result(
    matcher: Matcher, files: dict[str, str], given: argparse.Namespace, row: ManifestRow
) -> dict[str, Any]:
    result = common.attempt(row.file, partial(_identify, matcher, files, given, row))
    return {"file": row.file, "method": matcher.name} | UNRANKED | result


def _identify(
    matcher: Matcher, files: dict[str, str], given: argparse.Namespace, row: ManifestRow
) -> dict[str, Any]:
    recording = common.read_row(row)
    walker = Walker(row.height_m, row.leg_length_m)
    analysis = analyse(recording, row.placement, walker, Known(row.known_distance_m))
    measured = analysis.as_json()
    result = {name: measured[name] for name in ANALYSIS_FIELDS}
    own = {matching.fingerprint(recording)} & files.keys()
    try:
        query = Query(
            matcher.describe(analysis.walk),
            row.placement,
            without=own,
            top=given.top,
            strictness=given.strictness,
            voting_weights=given.voting_weights,
        )
        answer = matcher.search(query)
    except UnsupportedError as error:
        return result | {"reason": str(error)}
    result["warnings"] += [{"code": n.code, "message": n.message} for n in answer.warnings]
    if own:
        message = "This very recording is in the gallery, and was left out of its own search."
        result["warnings"].append({"code": "own_walk_left_out", "message": message})
    return result | _answer_fields(answer, files)


def _answer_fields(answer: Answer, files: dict[str, str]) -> dict[str, Any]:
    return {
        "ranking": [
            {
                "subject": candidate.subject,
                "score": candidate.score,
                "file": files.get(candidate.key or ""),
                "details": dict(candidate.details),
            }
            for candidate in answer.ranking
        ],
        "decision": answer.decision,
        "outcome": answer.outcome,
        "confidence": answer.confidence,
        "pace": answer.pace,
        "reason": None if answer.ranking else "No enrolled walk is left to compare it with.",
    }


def _show(results: Sequence[dict[str, Any]]) -> None:
    header = ("File", "Decision", "Confidence", "Pace", "Ranking (score)")
    rows = [
        (
            result["file"],
            result["decision"] or OUTCOMES.get(result["outcome"], "-"),
            "-" if result["confidence"] is None else f"{result['confidence']:.0%}",
            result["pace"] or "-",
            ", ".join(f"{c['subject']} ({c['score']:.3f})" for c in result["ranking"]) or "-",
        )
        for result in results
    ]
    common.print_table(header, rows, "<<>")
    for result in results:
        remarks = [result.get("error"), result["reason"]]
        for remark in filter(None, remarks + [w["message"] for w in result["warnings"]]):
            print(common.printable(f"{result['file']}: {remark}"))


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        prog="gaitweb identify",
        description="Enrol one list of walks and rank each walk of another against it. Only auto "
        "names somebody; the papers' methods just rank. The exit status is 1 if a file is refused "
        "or cannot be enrolled; the others are still used.",
    )
    add = parser.add_argument
    add("--gallery", type=Path, required=True, metavar="FILE", help="walks with their subjects")
    add("--probes", type=Path, required=True, metavar="FILE", help="the walks to identify")
    add("--method", choices=identification.METHODS, default="auto", help="default: auto")
    add("--top", type=int, default=10, metavar="N", help="subjects in a ranking (default: 10)")
    add("--json", action="store_true", help="print one JSON object for each walk")
    matching.add_search_options(parser)
    return parser
