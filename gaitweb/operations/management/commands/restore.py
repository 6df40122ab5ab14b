import shutil
import signal
import sys
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import IO, Any

from django.conf import settings
from django.core.management import BaseCommand, CommandError, CommandParser

from gaitweb.operations.archive import ArchiveError
from gaitweb.operations.restore import restore
from gaitweb.outages import OUTAGES


class Command(BaseCommand):
    help = "Load an archive into an empty installation, on either database."
    requires_system_checks = ["gaitweb"]

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("file", help="what `gaitweb backup` wrote, or - for standard input")

    def handle(self, *_: Any, file: str, **options: Any) -> None:
        signal.signal(signal.SIGTERM, lambda *_: sys.exit(1))  # so that our files are removed
        try:
            with _seekable(file) as stream:
                manifest = restore(stream)
        except ArchiveError as error:
            raise CommandError(error) from error
        except OUTAGES as error:
            raise CommandError(
                f"Nothing was restored ({error}). Check the archive's name, that the disk has "
                "room, and that the database and the file store can be reached."
            ) from error
        self.stdout.write(f"Restored {manifest.summary()} from {manifest.created_at[:10]}.")
        if manifest.missing:
            self.stderr.write(f"Files that were lost before the backup: {len(manifest.missing)}.")


@contextmanager
def _seekable(file: str) -> Iterator[IO[bytes]]:
    if file != "-":
        with Path(file).open("rb") as stream:
            yield stream
        return
    with tempfile.TemporaryFile(dir=settings.DATA_FOLDER) as copy:
        shutil.copyfileobj(sys.stdin.buffer, copy)
        yield copy
