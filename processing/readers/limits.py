"""How much one upload may ask of the machine."""

import math
import os
from dataclasses import dataclass, fields

from processing.problems import RefusedError

MEGABYTE = 2**20
SHORTEN = "Export only the part with the walk"


@dataclass(frozen=True)
class Limits:
    upload_bytes: int = 256 * MEGABYTE
    unpacked_bytes: int = 1024 * MEGABYTE
    archive_members: int = 200
    duration_s: float = 4 * 3600
    json_depth: int = 32
    values: int = 42_000_000  # numbers held in memory: 4 hours of seven columns at 400 Hz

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


class Allowance:
    """What one upload has used of its limits, across all its files and archives."""

    def __init__(self, limits: Limits) -> None:
        self.limits = limits
        self._files = self._unpacked_bytes = self._values = 0

    def add_files(self, count: int) -> None:
        self._files += count
        if self._files > self.limits.archive_members:
            problem = f"There are more than {self.limits.archive_members} files here."
            raise past_limit("too_many_files", problem, "Send fewer at a time", "archive_members")

    def add_unpacked(self, size_bytes: int) -> None:
        self._unpacked_bytes += size_bytes
        if self._unpacked_bytes > self.limits.unpacked_bytes:
            problem = f"Unpacked, this is larger than {size_in_words(self.limits.unpacked_bytes)}."
            raise past_limit("too_large", problem, SHORTEN, "unpacked_bytes")

    def add_values(self, count: int) -> None:
        self._values += count
        if self._values > self.limits.values:
            problem = f"This recording holds more than {self.limits.values:,} values."
            raise past_limit("too_large", problem, SHORTEN, "values")

    def check_size(self, size_bytes: int, what: str = "This upload") -> None:
        """Refuse anything larger than an upload that has to be held in memory whole."""
        if size_bytes > self.limits.upload_bytes:
            problem = f"{what} is larger than {size_in_words(self.limits.upload_bytes)}."
            raise past_limit("too_large", problem, SHORTEN, "upload_bytes")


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
