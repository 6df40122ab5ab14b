from datetime import timedelta

from django.db import models
from django.urls import reverse
from django.utils import timezone

from gaitweb.galleries.models import Gallery, Subject
from gaitweb.jobs.models import Job
from gaitweb.recordings.models import METHODS, Recording


class Template(models.Model):
    """An enrolled walk: its features stand for its subject in every search of the gallery."""

    recording = models.OneToOneField(
        Recording, models.CASCADE, primary_key=True, related_name="template"
    )
    gallery = models.ForeignKey(Gallery, models.CASCADE, related_name="templates")
    revision = models.PositiveBigIntegerField()  # the gallery's, when this was last written
    created_at = models.DateTimeField(default=timezone.now)

    class Meta:
        indexes = [models.Index(fields=["gallery", "revision"])]

    def __str__(self) -> str:
        return f"Template from {self.pk}"


class Check(models.Model):
    """Whether a walk fits the subject it is filed under, and how good a template it would make."""

    recording = models.OneToOneField(
        Recording, models.CASCADE, primary_key=True, related_name="checked"
    )
    filing = models.CharField(max_length=16)  # processing.matching.checks.Filing.verdict
    better_subject = models.ForeignKey(Subject, models.SET_NULL, null=True, related_name="+")
    same_as = models.ForeignKey(Subject, models.SET_NULL, null=True, related_name="+")
    quality = models.FloatField()
    weak = models.BooleanField()
    warnings = models.JSONField()

    def __str__(self) -> str:
        return f"Check of {self.pk}"


class Ranking(models.Model):
    recording = models.ForeignKey(Recording, models.CASCADE, related_name="rankings")
    method = models.CharField(max_length=16, choices=METHODS)
    version = models.PositiveSmallIntegerField()
    gallery_revision = models.PositiveBigIntegerField()
    reason = models.TextField(blank=True)  # why the method could not answer
    outcome = models.CharField(max_length=16, blank=True)
    decision = models.ForeignKey(Subject, models.SET_NULL, null=True, related_name="+")
    confidence = models.FloatField(null=True)
    pace = models.CharField(max_length=8, blank=True)
    warnings = models.JSONField(default=list)

    class Meta:
        constraints = [
            models.UniqueConstraint(fields=["recording", "method"], name="one_ranking_each")
        ]

    def __str__(self) -> str:
        return f"{self.method} ranking of {self.recording_id}"


class Candidate(models.Model):
    """A row, not JSON, so that erasing a subject takes them out of every ranking."""

    ranking = models.ForeignKey(Ranking, models.CASCADE, related_name="candidates")
    subject = models.ForeignKey(Subject, models.CASCADE, related_name="+")
    place = models.PositiveSmallIntegerField()
    score = models.FloatField()
    walk = models.ForeignKey(Recording, models.SET_NULL, null=True, related_name="+")
    details = models.JSONField()

    class Meta:
        ordering = ["place"]

    def __str__(self) -> str:
        return f"Place {self.place} of ranking {self.ranking_id}"


class DifferentPeople(models.Model):
    """Two subjects who walk alike, and whom a person has told apart. The lower id is first."""

    first = models.ForeignKey(Subject, models.CASCADE, related_name="+")
    second = models.ForeignKey(Subject, models.CASCADE, related_name="+")

    class Meta:
        verbose_name_plural = "different people"
        constraints = [models.UniqueConstraint(fields=["first", "second"], name="one_answer_each")]

    def __str__(self) -> str:
        return f"{self.first_id} is not {self.second_id}"


class Renewal(Job):
    """Makes a gallery's templates again, after an upgrade has changed a method."""

    time_limit = timedelta(hours=12)

    gallery = models.ForeignKey(Gallery, models.CASCADE, related_name="renewals")

    class Meta:
        ordering = ["-created_at", "id"]

    def __str__(self) -> str:
        return "Renewal of templates"

    def get_absolute_url(self) -> str:
        return reverse("health", args=[self.gallery_id])


class Evaluation(Job):
    time_limit = timedelta(hours=2)

    gallery = models.ForeignKey(Gallery, models.CASCADE, related_name="evaluations")
    gallery_revision = models.PositiveBigIntegerField(null=True)
    result = models.JSONField(null=True)  # names subjects by id

    class Meta:
        ordering = ["-created_at", "id"]

    def __str__(self) -> str:
        return f"Evaluation of {self.created_at:%d %b %Y %H:%M}"

    def get_absolute_url(self) -> str:
        return reverse("evaluation", args=[self.gallery_id])


def rankings_of(recording: Recording) -> dict[str, Ranking]:
    """A walk's rankings by method, in the order of METHODS, with their candidates loaded."""
    candidates = models.Prefetch("candidates", Candidate.objects.select_related("subject"))
    rows = recording.rankings.select_related("decision").prefetch_related(candidates)
    found = {ranking.method: ranking for ranking in rows}
    return {method: found[method] for method, _ in METHODS if method in found}


def check_of(recording: Recording) -> Check | None:
    """It is fetched once for each instance of the walk."""
    return getattr(recording, "checked", None)
