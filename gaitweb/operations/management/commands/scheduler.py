import logging
import time
from pathlib import Path
from typing import Any

from django.core.management import BaseCommand, CommandParser, call_command
from django.db import connection

from gaitweb.identification.services import renewal
from gaitweb.jobs.queue import sweep
from gaitweb.operations import heartbeat as heart
from gaitweb.outages import OUTAGES
from gaitweb.recordings.services.originals import delete_discarded

logger = logging.getLogger(__name__)

SWEEP_EVERY_S = 1
RENEW_EVERY_S = 60
CLEAR_SESSIONS_EVERY_S = 3600


class Command(BaseCommand):
    help = "Send lost jobs again, renew old templates, and delete what is discarded or expired."
    requires_system_checks = ["gaitweb"]

    def add_arguments(self, parser: CommandParser) -> None:
        heart.add_option(parser)

    def handle(self, *_: Any, heartbeat: Path | None, **options: Any) -> None:
        # A plain loop and not Celery beat: recovery must not depend on the broker.
        renew_at = clear_at = 0.0
        while True:
            try:
                sweep()
                heart.beat(heartbeat)
                delete_discarded()
                if time.monotonic() >= renew_at:
                    renewal.start_due()
                    renew_at = time.monotonic() + RENEW_EVERY_S
                if time.monotonic() >= clear_at:
                    call_command("clearsessions")
                    clear_at = time.monotonic() + CLEAR_SESSIONS_EVERY_S
            except OUTAGES as error:
                logger.warning("The sweep failed (%s); trying again", type(error).__name__)
                connection.close()
            time.sleep(SWEEP_EVERY_S)
