import multiprocessing
import os

import pytest

from gaitweb.cli import analyze, cores, evaluate, identify
from tests.walks import walk_csv

COMMANDS = {
    analyze: ["--manifest", "list.csv"],
    identify: ["--gallery", "list.csv", "--probes", "list.csv"],
    evaluate: ["list.csv", *(f"--method={m}" for m in ("auto", "voting", "spectrum", "dtw"))],
}


@pytest.fixture
def listed(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    rows = ["file,subject,placement,known_distance_m", "missing.csv,1,pocket,"]
    for who, seed in ((1, 0), (1, 1), (2, 0), (2, 1)):
        (tmp_path / f"{who}{seed}.csv").write_bytes(walk_csv(who, seed))
        rows.append(f"{who}{seed}.csv,{who},pocket,{12 + seed}")
    (tmp_path / "list.csv").write_text("\n".join([*rows, rows[-1]]))


@pytest.mark.parametrize("command", COMMANDS, ids=lambda command: command.__name__)
def test_two_cores_print_what_one_does(command, listed, capsys):
    one, two = (
        (command.main([*COMMANDS[command], "--json", "--jobs", jobs]), capsys.readouterr())
        for jobs in "12"
    )
    assert one == two
    assert len(one[1].out.splitlines()) >= cores.FEWEST_SHARED


def test_systems_that_cannot_fork_get_the_same(listed, capsys, monkeypatch):
    arguments = [*COMMANDS[identify], "--json", "--jobs"]
    identify.main([*arguments, "1"])
    expected = capsys.readouterr()
    monkeypatch.setattr(cores.sys, "platform", "darwin")
    identify.main([*arguments, "2"])
    assert capsys.readouterr() == expected


def test_the_list_is_finished_when_a_process_is_killed():
    def square(number):
        if number == 3 and multiprocessing.parent_process():
            os._exit(1)
        return number**2

    assert list(cores.each(square, range(6), 2, "Squaring")) == [0, 1, 4, 9, 16, 25]
