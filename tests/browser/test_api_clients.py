"""Outside programs against the running server: the guide's curl commands, and Schemathesis."""

import os
import re
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

from tests.browser.scenes import Ward
from tests.walks import walk_csv

GUIDE = Path(__file__).parents[2] / "docs" / "api.md"
LOOPBACK_ONLY = {"NO_PROXY": "*", "no_proxy": "*"}


@pytest.mark.skipif(not shutil.which("curl"), reason="curl is not installed")
def test_the_guides_walk_through(site, api, tmp_path):
    (tmp_path / "first.csv").write_bytes(walk_csv(1, 0))
    (tmp_path / "second.csv").write_bytes(walk_csv(1, 1))
    script = "\n".join(re.findall(r"```sh\n(.*?)```", GUIDE.read_text(), re.DOTALL))
    token = api.post("tokens/", name="guide")["token"]
    done = subprocess.run(
        ["sh", "-eu", "-c", script],
        cwd=tmp_path,
        env=os.environ | LOOPBACK_ONLY | {"URL": site.url, "TOKEN": token},
        capture_output=True,
        text=True,
        timeout=120,
    )
    assert done.returncode == 0, done.stderr
    steps, subject, speed_m_s = done.stdout.split()
    assert int(steps) > 10 and subject == "P-001" and 0.5 < float(speed_m_s) < 2


def test_schemathesis_meets_no_server_error(site, api, tmp_path):
    # Real ids, so that requests get past the 404 and into the services.
    ward = Ward(api, 1)
    walk = ward.walk(walk_csv(1, 1))["id"]
    user = api.post("users/", username="fuzzed")["id"]
    ids = {"galleries": ward.id, "subjects": ward.subjects["P1"], "recordings": walk, "users": user}
    (tmp_path / "schemathesis.toml").write_text(
        "".join(
            f'[[operations]]\ninclude-path-regex = "^/api/v1/{name}/.id./"\n'
            f'exclude-method = "DELETE"\nparameters = {{ "path.id" = "{key}" }}\n'
            for name, key in ids.items()
        )
    )
    done = subprocess.run(
        [
            *(Path(sys.executable).with_name("schemathesis"), "run", f"{site.url}/api/v1/schema/"),
            *("--header", f"Authorization: Bearer {api.post('tokens/', name='fuzz')['token']}"),
            *("--checks", "not_a_server_error", "--phases", "fuzzing", "--seed", "1"),
            *("--max-examples", os.environ.get("SCHEMATHESIS_EXAMPLES", "5")),
            *("--suppress-health-check", "all", "--request-timeout", "60"),
        ],
        cwd=tmp_path,
        env=os.environ | LOOPBACK_ONLY,
        capture_output=True,
        text=True,
    )
    assert done.returncode == 0, done.stdout[-4000:]
    assert int(re.search(r"(\d+) generated", done.stdout)[1]) > 100
