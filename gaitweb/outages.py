"""The errors that mean a disk, the database or the file store is away, and may come back."""

from botocore.exceptions import BotoCoreError, ClientError
from django.db import InterfaceError, OperationalError

OUTAGES = (OperationalError, InterfaceError, OSError, BotoCoreError, ClientError)
