import fcntl

from django.conf import settings
from django.core.management import call_command


def migrate() -> None:
    """Bring the database up to date. Commands started together take turns."""
    with (settings.DATA_FOLDER / "migrate.lock").open("w") as lock:
        fcntl.flock(lock, fcntl.LOCK_EX)
        call_command("migrate", interactive=False, verbosity=0, skip_checks=True)
