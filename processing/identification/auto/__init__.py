"""The default identification method."""

from processing.identification.auto.matcher import AutoMatcher

__all__ = ["AutoMatcher"]
