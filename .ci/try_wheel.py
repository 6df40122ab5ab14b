"""Build the wheel, install it in an environment of its own, and use it outside the checkout."""

import re
import subprocess
import sys
from pathlib import Path

CHECKOUT = Path(__file__).resolve().parent.parent
sys.path.insert(0, str(CHECKOUT))

from tests.installation import Api, installed  # noqa: E402
from tests.walks import walk_csv  # noqa: E402


def install(folder: Path) -> Path:
    def run(*command: object) -> None:
        subprocess.run([*map(str, command)], check=True, stdout=subprocess.DEVNULL)

    run(sys.executable, "-m", "pip", "wheel", "-q", "--no-deps", "-w", folder, CHECKOUT)
    run(sys.executable, "-m", "venv", "--without-pip", folder / "venv")
    run(
        *(sys.executable, "-m", "uv", "pip", "install", "-q", "-p", folder / "venv"),
        *("-c", CHECKOUT / "requirements.txt", next(folder.glob("gaitweb-*.whl"))),
    )
    return folder / "venv/bin/gaitweb"


def main(folder: Path) -> None:
    with installed(folder, command=str(install(folder))) as site:
        token = site.token("tester")
        site.start()
        api = Api(site.url, token)
        for path in ("/sign-in/", "/api/v1/docs/"):
            page = api.session.get(site.url + path)
            assets = re.findall(r'"(/static/[^"]+)"', page.text)
            assert page.ok and assets, path
            assert all(api.session.get(site.url + asset).ok for asset in assets), path
        gallery = api.post("galleries/", name="Wheel")["id"]
        walk = api.finished(api.upload(walk_csv(), gallery=gallery, placement="pocket"))
        assert walk["analysis"]["step_count"] > 10, walk["error"]
    print("The wheel serves pages, styles and jobs.")


if __name__ == "__main__":
    main(Path(sys.argv[1]))
