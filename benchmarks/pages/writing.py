"""Write a docs page from sections, each measured by a module of its own."""

import argparse
import fcntl
import importlib
import re
import sys
from collections.abc import Iterable, Sequence
from pathlib import Path
from statistics import fmean
from typing import NamedTuple


def table(header: Sequence[str], rows: Iterable[Sequence[object]]) -> str:
    lines = [header, ["---"] * len(header), *rows]
    return "\n".join("| " + " | ".join(map(str, line)) + " |" for line in lines)


class Page(NamedTuple):
    path: Path
    introduction: str
    sections: Sequence[str]


def write_pages(package: str, *pages: Page) -> None:
    """Measure the sections named on the command line, or all, and keep the others as they are."""
    page_of = {name: page for page in pages for name in page.sections}
    names = " and ".join(page.path.name for page in pages)
    parser = argparse.ArgumentParser(prog=f"python -m {package}", description=f"Write {names}.")
    parser.add_argument("sections", nargs="*", help=f"any of {', '.join(page_of)}; default all")
    chosen = parser.parse_args().sections or page_of
    if unknown := set(chosen) - set(page_of):
        parser.error(f"no such section: {', '.join(sorted(unknown))}")
    for name in chosen:
        print(f"measuring {name}", file=sys.stderr)
        _replace(page_of[name], name, importlib.import_module(f"{package}.{name}").section())


def _replace(page: Page, name: str, text: str) -> None:
    with page.path.open("a+", encoding="utf-8") as file:
        fcntl.flock(file, fcntl.LOCK_EX)
        file.seek(0)
        _, *parts = re.split(r"^<!-- (\w+) -->$", file.read(), flags=re.MULTILINE)
        texts = dict(zip(parts[::2], parts[1::2], strict=True)) | {name: text}
        body = [f"<!-- {key} -->\n{texts[key].strip()}" for key in page.sections if key in texts]
        file.truncate(0)
        file.write("\n\n".join([page.introduction.strip(), *body]) + "\n")


def percent(share: float, decimals: int = 1) -> str:
    return f"{100 * share:.{decimals}f} %"


def share(flags: Iterable[bool]) -> str:
    return percent(fmean(flags))
