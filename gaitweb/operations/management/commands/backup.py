import signal
import sys
from pathlib import Path
from typing import Any

from django.core.management import BaseCommand, CommandError, CommandParser

from gaitweb.operations import backup
from gaitweb.operations.archive import ArchiveError
from gaitweb.outages import OUTAGES


class Command(BaseCommand):
    help = "Write all accounts, galleries, results and files to one archive. The server may run."
    requires_system_checks = ["gaitweb"]

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("file", help="the archive to write, or - for standard output")

    def handle(self, *_: Any, file: str, **options: Any) -> None:
        signal.signal(signal.SIGTERM, lambda *_: sys.exit(1))  # so that the draft is removed
        try:
            manifest = backup.write(sys.stdout.buffer) if file == "-" else backup.save(Path(file))
        except ArchiveError as error:
            raise CommandError(error) from error
        except OUTAGES as error:
            raise CommandError(
                f"No backup was made ({error}). Check that its folder exists and has room, "
                "and that the database and the file store can be reached."
            ) from error
        if file != "-":
            self.stdout.write(f"Wrote {manifest.summary()} to {file}. It holds patient data.")
        if manifest.missing:
            raise CommandError(
                f"The backup was written, but the file store has lost {len(manifest.missing)} of "
                "its files. The archive's manifest.json lists them. Keep your earlier backups."
            )
