"""Errors that pass, so that the cure is to try again later."""

from django.db import InterfaceError, OperationalError

# A disk, the database or the file store is away.
OUTAGES = (OperationalError, InterfaceError, OSError)


class FileStoreError(OSError):
    """The S3 service is away, broke off, or refused."""


class ThrottledError(Exception):
    """A user asks too often. The text is shown to them."""
