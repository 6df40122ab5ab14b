"""The API guide's curl commands, against the running server."""

import os
import re
import shutil
import subprocess
from pathlib import Path

import pytest

from tests.installation import NO_PROXY
from tests.walks import walk_csv

GUIDE = Path(__file__).parents[2] / "docs" / "api.md"


@pytest.mark.skipif(not shutil.which("curl"), reason="curl is not installed")
def test_the_guides_walk_through(site, api, tmp_path):
    (tmp_path / "first.csv").write_bytes(walk_csv(1, 0))
    (tmp_path / "second.csv").write_bytes(walk_csv(1, 1))
    script = "\n".join(re.findall(r"```sh\n(.*?)```", GUIDE.read_text(), re.DOTALL))
    token = api.post("tokens/", name="guide")["token"]
    done = subprocess.run(
        ["sh", "-eu", "-c", script],
        cwd=tmp_path,
        env=os.environ | NO_PROXY | {"URL": site.url, "TOKEN": token},
        capture_output=True,
        text=True,
        timeout=120,
    )
    assert done.returncode == 0, done.stderr
    steps, subject, speed_m_s = done.stdout.split()
    assert int(steps) > 10 and subject == "P-001" and 0.5 < float(speed_m_s) < 2
