"""A measure's value in one walk."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Value:
    """A number, or the reason why there is none."""

    value: float | None = None
    interval: tuple[float, float] | None = None
    reason: str | None = None


def missing(reason: str, *keys: str) -> dict[str, Value]:
    return dict.fromkeys(keys, Value(reason=reason))
