import gzip
import json

import pytest

from gaitweb.cli import evaluate, identify
from processing.identification import METHODS
from processing.simulation import person, simulate, to_csv

PEOPLE = ("ann", "bo", "cy")
GALLERY = [f"{name}0.csv,{name}" for name in PEOPLE]
BOTH = GALLERY + [f"{name}1.csv,{name}" for name in PEOPLE]


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    folder = tmp_path_factory.mktemp("walks")
    for who, name in enumerate(PEOPLE):
        for seed in (0, 1):
            walk = simulate(person(who), seed=seed, duration_s=14, rate_hz=50, still_s=0)
            (folder / f"{name}{seed}.csv").write_bytes(to_csv(walk.recording))
    still = simulate(person(0), duration_s=5, activity="still")
    (folder / "still.csv").write_bytes(to_csv(still.recording))
    (folder / "copy.csv.gz").write_bytes(gzip.compress((folder / "ann0.csv").read_bytes()))
    (folder / "letter.csv").write_text("Dear colleague")
    return folder


def manifest(path, header, rows):
    path.write_text("\n".join([f"{header},placement", *(f"{row},pocket" for row in rows)]))
    return str(path)


@pytest.fixture
def run(capsys):
    def run(command, *arguments):
        status = command.main(arguments)
        out, err = capsys.readouterr()
        return (
            status,
            list(map(json.loads, out.splitlines())) if "--json" in arguments else out,
            err,
        )

    return run


@pytest.fixture
def run_identify(folder, run):
    def run_identify(gallery, probes, *flags):
        gallery = manifest(folder / "gallery.csv", "file,subject", gallery)
        probes = manifest(folder / "probes.csv", "file", probes)
        return run(identify, "--gallery", gallery, "--probes", probes, *flags)

    return run_identify


@pytest.mark.parametrize("method", METHODS)
def test_identify_ranks_by_every_method(run_identify, method):
    status, (line,), _ = run_identify(GALLERY, ["bo1.csv"], "--method", method, "--top=2", "--json")
    assert (status, line["file"], line["status"], line["method"]) == (0, "bo1.csv", "ok", method)
    assert (len(line["ranking"]), line["ranking"][0]["subject"]) == (2, "bo")
    assert line["decision"] == ("bo" if line["outcome"] == "match" else None)
    assert line["step_count"] > 15
    assert {"confidence", "pace", "sample_rate_hz", "speed_m_s"} <= line.keys()


def test_a_recording_never_meets_itself_under_any_name(run_identify):
    _, lines, _ = run_identify(GALLERY, ["ann0.csv", "copy.csv.gz"], "--method=voting", "--json")
    for line in lines:
        assert {place["subject"] for place in line["ranking"]} == {"bo", "cy"}
        assert "own_walk_left_out" in [warning["code"] for warning in line["warnings"]]


def test_a_bad_probe_does_not_stop_the_others(run_identify):
    probes = ["letter.csv", "missing.csv", "still.csv", "cy1.csv"]
    status, lines, _ = run_identify(GALLERY, probes, "--method=voting", "--json")
    assert status == 1
    assert [line["status"] for line in lines] == ["refused", "refused", "no_walking", "ok"]
    assert [len(line["ranking"]) for line in lines] == [0, 0, 0, 3]
    assert lines[0]["error"] and "No walking" in lines[2]["reason"]


@pytest.mark.parametrize(
    ("row", "cause"),
    [
        ("missing.csv,di", "missing.csv was not enrolled"),
        ("still.csv,di", "No walking"),
        ("bo1.csv,", "names no subject"),
        ("copy.csv.gz,di", "same recording as ann0.csv"),
    ],
)
def test_a_bad_gallery_row_is_named_and_the_rest_enrolled(run_identify, row, cause):
    status, (line,), err = run_identify([*GALLERY, row], ["cy1.csv"], "--method=voting", "--json")
    assert (status, len(line["ranking"])) == (1, 3)
    assert cause in err


def test_voting_weights_reach_the_matcher(run_identify):
    flags = ("--method=voting", "--voting-weights=0,0.5,0,1", "--json")
    _, (line,), _ = run_identify(GALLERY, ["cy1.csv"], *flags)
    assert line["ranking"][0]["details"]["weights"] == [0, 0.5, 0, 1]


@pytest.mark.parametrize("flag", ["--top=0", "--voting-weights=1,2", "--strictness=very"])
def test_a_bad_flag_is_named(run_identify, capsys, flag):
    with pytest.raises(SystemExit, match="2"):
        run_identify(GALLERY, ["cy1.csv"], flag)
    assert flag.split("=")[0] in capsys.readouterr().err.splitlines()[-1]


def test_identify_prints_a_table_for_people(run_identify):
    _, out, _ = run_identify(GALLERY, ["cy1.csv", "still.csv"], "--method=voting")
    assert out.splitlines()[1].split()[:6] == ["cy1.csv", "not", "sure", "-", "-", "cy"]
    assert "still.csv: No walking" in out


def test_evaluate_scores_every_method(folder, run):
    status, lines, _ = run(evaluate, manifest(folder / "all.csv", "file,subject", BOTH), "--json")
    results = {line["method"]: line for line in lines}
    assert (status, tuple(results)) == (0, METHODS)
    assert {(line["probes"], line["rank5"]) for line in lines} == {(6, 1)}
    assert results["dtw"]["rank1"] == 1
    assert len(results["voting"]["weights"]) == 5
    assert len(results["cumulant"]["ellipsoids"]["groups"]) == 3


def test_evaluate_counts_a_copy_once_and_reports_a_bad_file(folder, run):
    listing = manifest(
        folder / "all.csv", "file,subject", [*BOTH, "copy.csv.gz,ann", "letter.csv,bo"]
    )
    status, out, err = run(evaluate, "--manifest", listing, "--method=voting", "--method=auto")
    assert status == 1
    assert out.splitlines()[1].split()[:3] == ["voting", "3", "6"]
    assert "2, 2, 1, adaptive" in out and "standard (chosen)" in out
    assert "counts once" in err and "letter.csv was left out" in err


def test_evaluate_holds_out_the_manifests_sessions(folder, run):
    listing = manifest(folder / "all.csv", "file,subject,session", [f"{row},may" for row in BOTH])
    status, out, _ = run(evaluate, listing, "--method=voting")
    assert status == 1
    assert "No subject has walks from two sessions" in out
