"""Which Python ./run takes. Each is this one, posing as another version on another machine."""

import shutil
import subprocess
import sys
from pathlib import Path

import pytest

POSER = """#!/bin/sh
case $1 in
-m) echo "took ${{0##*/}}"; exit 9 ;;
-) exec {python} -S -c '
import platform, shutil, sys, sysconfig
sys.version_info = (3, {minor}, 0)
platform.system, platform.machine = lambda: "{system}", lambda: "{machine}"
sysconfig.get_path = lambda _: "{headers}"
exec(sys.stdin.read())' ;;
esac
"""
PC, ARM, OLD_MAC = ("Linux", "x86_64"), ("Linux", "aarch64"), ("Darwin", "x86_64")


@pytest.mark.parametrize(
    ("machine", "minors", "tools", "said"),
    [
        (PC, [14, 12], True, "took python3.12"),
        (PC, [14], True, "took python3\n"),
        (PC, [14], False, "sudo apt install g++ python3.14-dev"),
        (ARM, [11], True, "took python3.11"),
        (ARM, [11], False, "needs a C++ compiler for the package vqf"),
        (PC, [10], True, "Python 3.10 is not one of 3.11 to 3.14"),
        (PC, [], True, "found no Python"),
        (OLD_MAC, [13], True, "Use Docker"),
    ],
)
def test_it_takes_one_that_works_or_says_what_is_missing(machine, minors, tools, said, tmp_path):
    for name in ("run", "pyproject.toml", "requirements.txt"):
        shutil.copy(Path(__file__).parents[1] / name, tmp_path)
    (folder := tmp_path / "bin").mkdir()
    for name in ("cat", "cksum", "dirname"):
        (folder / name).symlink_to(shutil.which(name))
    if tools:
        (folder / "c++").touch(0o755)
        (folder / "Python.h").touch()
    posing = {"python": sys.executable, "system": machine[0], "machine": machine[1]}
    for minor in minors:
        (folder / f"python3.{minor}").write_text(
            POSER.format(minor=minor, headers=folder, **posing)
        )
        (folder / f"python3.{minor}").chmod(0o755)
    if minors:
        (folder / "python3").symlink_to(f"python3.{minors[0]}")

    done = subprocess.run([tmp_path / "run"], env={"PATH": folder}, capture_output=True, text=True)
    assert said in done.stdout + done.stderr
    assert done.returncode == (9 if said.startswith("took") else 1)
