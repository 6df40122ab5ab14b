import uuid
from datetime import timedelta
from typing import ClassVar

from django.apps import apps
from django.db import models
from django.utils import timezone


class Status(models.TextChoices):
    QUEUED = "queued", "Waiting"
    RUNNING = "running", "Running"
    DONE = "done", "Done"
    FAILED = "failed", "Failed"


PENDING = (Status.QUEUED, Status.RUNNING)


class Lane(models.TextChoices):
    """Each lane has workers of its own, so that long work never holds up a short walk."""

    SHORT = "short"
    LONG = "long"


class Job(models.Model):
    """The columns that make a row a job."""

    time_limit: ClassVar[timedelta]

    id = models.UUIDField(primary_key=True, default=uuid.uuid4, editable=False)
    created_at = models.DateTimeField(default=timezone.now, db_index=True)
    status = models.CharField(max_length=8, choices=Status, default=Status.QUEUED, db_index=True)
    lane = models.CharField(max_length=8, choices=Lane, default=Lane.LONG)
    stage = models.CharField(max_length=16, blank=True)
    progress = models.FloatField(default=0)
    error_code = models.CharField(max_length=64, blank=True)
    error = models.TextField(blank=True)
    attempts = models.PositiveSmallIntegerField(default=0)
    claim = models.UUIDField(null=True)
    lease_until = models.DateTimeField(null=True)
    queued_at = models.DateTimeField(default=timezone.now)
    sent_at = models.DateTimeField(default=timezone.now)
    started_at = models.DateTimeField(null=True)
    finished_at = models.DateTimeField(null=True, db_index=True)

    class Meta:
        abstract = True

    @property
    def pending(self) -> bool:
        return self.status in PENDING

    @classmethod
    def rows(cls) -> models.QuerySet:
        return cls._default_manager.all()


def job_kinds() -> dict[str, type[Job]]:
    return {
        str(model._meta.model_name): model for model in apps.get_models() if issubclass(model, Job)
    }
