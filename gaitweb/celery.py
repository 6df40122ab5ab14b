"""The Celery application: `celery -A gaitweb.celery worker`, or `gaitweb worker`."""

import os
from typing import Any

from celery import Celery, signals

os.environ.setdefault("DJANGO_SETTINGS_MODULE", "gaitweb.settings")

app = Celery("gaitweb", include=["gaitweb.jobs.tasks"])
app.config_from_object("django.conf:settings", namespace="CELERY")


@signals.setup_logging.connect
def keep_our_logging(**_: Any) -> None:
    """Celery leaves logging alone when this signal has a receiver."""
