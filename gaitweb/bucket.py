"""Files in an S3 bucket."""

import errno
import logging
import os
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from botocore.config import Config
from botocore.exceptions import ClientError
from django.core.exceptions import SuspiciousOperation
from django.core.files import File
from storages.backends.s3 import S3Storage

from gaitweb.outages import FileStoreError

logger = logging.getLogger(__name__)

CHECKSUM_OPTIONS = ("request_checksum_calculation", "response_checksum_validation")


@contextmanager
def _as_outage() -> Iterator[None]:
    """boto3, botocore, s3transfer and urllib3 have no error in common, so we catch them all."""
    try:
        yield
    except (FileNotFoundError, MemoryError, SuspiciousOperation, FileStoreError):
        raise
    except Exception as error:
        if getattr(error, "errno", None) == errno.ENOSPC:  # our own disk
            raise
        reason = type(error).__name__
        if isinstance(error, ClientError):
            reason = f"{error.response.get('Error', {}).get('Code')} to {error.operation_name}"
        logger.warning("The file store failed: %s", reason)
        raise FileStoreError(f"the file store failed: {reason}") from error


class BucketStorage(S3Storage):
    def __init__(self, bucket_name: str, endpoint_url: str | None) -> None:
        options: dict[str, Any] = {"connect_timeout": 5, "read_timeout": 30}
        if endpoint_url:  # only Amazon is sure to take the checksums that boto3 adds unasked
            for name in CHECKSUM_OPTIONS:
                options[name] = os.environ.get(f"AWS_{name.upper()}") or "when_required"
        config = Config(retries={"total_max_attempts": 2}, **options)
        super().__init__(bucket_name=bucket_name, endpoint_url=endpoint_url, client_config=config)

    @_as_outage()
    def _open(self, name: str, mode: str = "rb") -> File:
        # Opening it again downloads it now, and not at some reader's first read.
        return super()._open(name, mode).open()

    @_as_outage()
    def _save(self, name: str, content: File) -> str:
        return super()._save(name, content)

    @_as_outage()
    def delete(self, name: str) -> None:
        super().delete(name)

    @_as_outage()
    def exists(self, name: str) -> bool:
        return super().exists(name)

    @_as_outage()
    def size(self, name: str) -> int:
        return super().size(name)
