"""Generated requests against the schema, on an installation of their own: they erase at will."""

import os
import re
import subprocess
import sys
from pathlib import Path

from tests.browser.scenes import Ward
from tests.installation import NO_PROXY, Api, installed
from tests.walks import walk_csv

# These can end the caller's own token, after which every answer would be a 401. They go last.
SHUT_OUT = "^(users_partial_update|users_reset_create|tokens_destroy)$"


def test_no_request_meets_a_server_error(tmp_path):
    with installed(tmp_path) as site:
        token = site.token("fuzzer")
        site.start()
        api = Api(site.url, token)
        _point_at_real_rows(api, tmp_path / "schemathesis.toml")

        assert _fuzz(site, token, "--exclude-operation-id-regex") > 150
        assert api.request("GET", "galleries/").ok
        assert _fuzz(site, token, "--include-operation-id-regex") > 5


def _point_at_real_rows(api, configuration):
    """So that requests get past the 404 and into the services."""
    ward = Ward(api, 1)
    ids = {
        "galleries": ward.id,
        "subjects": ward.subjects["P1"],
        "recordings": ward.walk(walk_csv(1, 1))["id"],
        "users": api.post("users/", username="fuzzed")["id"],
    }
    configuration.write_text(
        "".join(
            f'[[operations]]\ninclude-path-regex = "^/api/v1/{name}/.id./"\n'
            f'exclude-method = "DELETE"\nparameters = {{ "path.id" = "{key}" }}\n'
            for name, key in ids.items()
        )
    )


def _fuzz(site, token, selection):
    """Returns how many requests were generated. SCHEMATHESIS_EXAMPLES makes the run longer."""
    done = subprocess.run(
        [
            *(Path(sys.executable).with_name("schemathesis"), "run", f"{site.url}/api/v1/schema/"),
            *("--header", f"Authorization: Bearer {token}", selection, SHUT_OUT),
            *("--checks", "not_a_server_error", "--phases", "fuzzing", "--seed", "1"),
            *("--max-examples", os.environ.get("SCHEMATHESIS_EXAMPLES", "5")),
            *("--suppress-health-check", "all", "--request-timeout", "60"),
        ],
        cwd=site.folder,
        env=os.environ | NO_PROXY,
        capture_output=True,
        text=True,
    )
    assert done.returncode == 0, done.stdout[-4000:] + site.log.read_text()[-4000:]
    return int(re.search(r"(\d+) generated", done.stdout)[1])
