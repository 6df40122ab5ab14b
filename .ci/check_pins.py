"""Check that requirements.txt is whole and has wheels on each platform that the README names.

Needs uv and the package index. It resolves only: nothing is built or run for another platform.
"""

import os
import re
import subprocess
import sys
from itertools import product
from pathlib import Path

CHECKOUT = Path(__file__).resolve().parent.parent
PLATFORMS = ("x86_64-manylinux_2_28", "aarch64-manylinux_2_28", "aarch64-apple-darwin")
PYTHONS = ("3.11", "3.12", "3.13", "3.14")
OLDEST_MACOS = "14.0"


def compiles_vqf(platform: str, python: str) -> bool:
    """Where ./run asks for a compiler."""
    return platform.startswith("aarch64-manylinux") or python == "3.14"


def fault(platform: str, python: str) -> str:
    done = subprocess.run(
        [
            *(sys.executable, "-m", "uv", "pip", "compile", "--quiet"),
            *("pyproject.toml", "--constraints", "requirements.txt", "--no-header"),
            *("--python-platform", platform, "--python-version", python, "--only-binary", ":all:"),
            *(("--no-binary", "vqf") if compiles_vqf(platform, python) else ()),
        ],
        cwd=CHECKOUT,
        env=os.environ | {"MACOSX_DEPLOYMENT_TARGET": OLDEST_MACOS},
        capture_output=True,
        text=True,
    )
    if done.returncode:
        return done.stderr
    unpinned = _pins(done.stdout) - _pins((CHECKOUT / "requirements.txt").read_text())
    return f"not in requirements.txt: {', '.join(sorted(unpinned))}" if unpinned else ""


def _pins(text: str) -> set[str]:
    return set(re.findall(r"^\S+==\S+", text.lower(), re.MULTILINE))


def main() -> int:
    faults = {target: fault(*target) for target in product(PLATFORMS, PYTHONS)}
    for (platform, python), found in faults.items():
        fine = "wheels, and vqf from source" if compiles_vqf(platform, python) else "wheels"
        print(f"{platform}, Python {python}: {found or fine}")
    return any(faults.values())


if __name__ == "__main__":
    sys.exit(main())
