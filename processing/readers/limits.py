"""How much one upload may ask of the machine."""

import math
import os
from dataclasses import dataclass, fields

from processing.problems import RefusedError

MEGABYTE = 2**20


@dataclass(frozen=True)
class Limits:
    upload_bytes: int = 256 * MEGABYTE
    unpacked_bytes: int = 1024 * MEGABYTE
    archive_members: int = 200
    duration_s: float = 4 * 3600
    json_depth: int = 32

    @classmethod
    def from_environment(cls) -> "Limits":
        """The defaults, but for those that a variable such as GAITWEB_MAX_UPLOAD_BYTES sets."""
        values = {}
        for field in fields(cls):
            variable = _variable(field.name)
            if not (text := os.environ.get(variable, "").strip()):
                continue
            try:
                value = float(text)
            except ValueError:
                value = math.nan
            if not 1 <= value < math.inf:
                raise RefusedError(
                    "bad_setting", f"{variable} must be a number of 1 or more, not “{text}”."
                )
            values[field.name] = int(value)
        return cls(**values)


def past_limit(code: str, problem: str, cure: str, limit: str) -> RefusedError:
    """A refusal that also names the setting with which an administrator can allow more."""
    return RefusedError(code, f"{problem} {cure}, or ask an admin to raise {_variable(limit)}.")


def size_in_words(size_bytes: int) -> str:
    for unit, size in (("GB", 1024 * MEGABYTE), ("MB", MEGABYTE), ("kB", 1024)):
        if size_bytes >= size:
            return f"{size_bytes / size:.4g} {unit}"
    return f"{size_bytes} bytes"


def _variable(limit: str) -> str:
    return f"GAITWEB_MAX_{limit.upper()}"
