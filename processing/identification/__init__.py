"""Matchers that rank enrolled subjects by how alike their walks are to a new one."""

from importlib import import_module

from processing.identification.protocol import Matcher
from processing.problems import RefusedError

__all__ = ["METHODS", "matcher"]

_CLASSES = {
    "auto": "AutoMatcher",
    "voting": "VotingMatcher",
    "dtw": "DtwMatcher",
    "spectrum": "SpectrumMatcher",
    "combined": "CombinedMatcher",
    "cumulant": "CumulantMatcher",
}
METHODS = tuple(_CLASSES)


def matcher(name: str) -> Matcher:
    """A new, empty matcher. Only its own module is imported."""
    if name not in _CLASSES:
        raise RefusedError(
            "unknown_method", f"There is no method {name!r}. Choose from {', '.join(METHODS)}."
        )
    return getattr(import_module(f"{__name__}.{name}"), _CLASSES[name])()
