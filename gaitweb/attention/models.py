from django.db import models
from django.utils import timezone

from gaitweb.accounts.models import User
from gaitweb.galleries.models import Subject


class Seen(models.Model):
    """A clinician has seen something that nobody can correct. It holds for their colleagues too."""

    follows_merge = True
    held_as = "marked_as_seen"

    subject = models.ForeignKey(Subject, models.CASCADE, related_name="+")
    key = models.CharField(max_length=200)  # as in Concern
    up_to_level = models.FloatField()
    user = models.ForeignKey(User, models.PROTECT, related_name="+")
    at = models.DateTimeField(default=timezone.now)

    def __str__(self) -> str:
        return f"Seen {self.pk}"


class Judgement(models.Model):
    """A subject's declines as last worked out. Derived: a missing or stale one is made again."""

    held_as = "declines_found"

    subject = models.OneToOneField(Subject, models.CASCADE, primary_key=True, related_name="+")
    stamp = models.CharField(max_length=200)  # of the walks that it was worked out from
    declines = models.JSONField()

    def __str__(self) -> str:
        return f"Judgement of {self.pk}"
