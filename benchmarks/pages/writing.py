"""Write a docs page from sections, each measured by a module of its own."""

import argparse
import fcntl
import importlib
import re
import sys
from collections.abc import Iterable, Sequence
from pathlib import Path
from statistics import fmean


def table(header: Sequence[str], rows: Iterable[Sequence[object]]) -> str:
    lines = [header, ["---"] * len(header), *rows]
    return "\n".join("| " + " | ".join(map(str, line)) + " |" for line in lines)


def write_page(package: str, page: Path, introduction: str, sections: Sequence[str]) -> None:
    """Measure the sections named on the command line, or all, and keep the others as they are."""
    parser = argparse.ArgumentParser(prog=f"python -m {package}", description=f"Write {page.name}.")
    parser.add_argument("sections", nargs="*", help=f"any of {', '.join(sections)}; default all")
    chosen = parser.parse_args().sections or sections
    if unknown := set(chosen) - set(sections):
        parser.error(f"no such section: {', '.join(sorted(unknown))}")
    for name in chosen:
        print(f"measuring {name}", file=sys.stderr)
        text = importlib.import_module(f"{package}.{name}").section()
        with page.open("a+", encoding="utf-8") as file:
            fcntl.flock(file, fcntl.LOCK_EX)
            file.seek(0)
            _, *parts = re.split(r"^<!-- (\w+) -->$", file.read(), flags=re.MULTILINE)
            texts = dict(zip(parts[::2], parts[1::2], strict=True)) | {name: text}
            body = [f"<!-- {key} -->\n{texts[key].strip()}" for key in sections if key in texts]
            file.truncate(0)
            file.write("\n\n".join([introduction.strip(), *body]) + "\n")


def percent(share: float, decimals: int = 1) -> str:
    return f"{100 * share:.{decimals}f} %"


def share(flags: Iterable[bool]) -> str:
    return percent(fmean(flags))
