import uuid
from typing import Any

from django.core.exceptions import ValidationError
from django.core.validators import MaxValueValidator, MinValueValidator
from django.db import models
from django.urls import reverse
from django.utils import timezone

from gaitweb.accounts.models import User
from gaitweb.folding import FoldedField
from processing.identification.protocol import Strictness
from processing.names import fold
from processing.papers.sun.voting import check_weights
from processing.problems import RefusedError

STRICTNESS = [
    (Strictness.LOOSE.value, "Loose: names more walkers, and more strangers by mistake"),
    (Strictness.STANDARD.value, "Standard"),
    (Strictness.STRICT.value, "Strict: seldom names a stranger, more often unsure"),
]
SUBJECT_TEXT = ("code_folded", "name_folded")  # what a search looks in
ADULT_HEIGHT_M, POSSIBLE_HEIGHT_M = (1.3, 2.15), (0.5, 2.5)


def validate_number(value: float) -> None:
    if value != value:  # NaN passes every comparison with a limit
        raise ValidationError("Give a number.")


def between(low: float, high: float, advice: str) -> list[Any]:
    return [validate_number, MinValueValidator(low, advice), MaxValueValidator(high, advice)]


def validate_birth_year(year: int) -> None:
    if not 1900 <= year <= timezone.now().year:
        raise ValidationError("Give the year in four digits, from 1900 to this year.")


def validate_weights(weights: list[float]) -> None:
    try:
        check_weights(weights)
    except RefusedError as refusal:
        raise ValidationError(refusal.message) from refusal


def height_doubt(height_m: float | None, birth_year: int | None) -> str | None:
    """A question about a height that is likelier a slip than true. The limits are generous."""
    age = timezone.now().year - birth_year if birth_year else None
    low_m, high_m = ADULT_HEIGHT_M
    if age is not None:
        low_m, high_m = min(low_m, 0.5 + 0.045 * age), min(high_m, 1.0 + 0.09 * age)
    if height_m is None or low_m <= height_m <= high_m:
        return None
    if not POSSIBLE_HEIGHT_M[0] <= height_m <= POSSIBLE_HEIGHT_M[1]:
        return None  # it is refused, not questioned
    who = "an adult" if age is None else f"someone born in {birth_year}"
    return (
        f"A height of {height_m:.2f} m is very unusual for {who}, and lengths and speed rest on it."
    )


class Gallery(models.Model):
    id = models.UUIDField(primary_key=True, default=uuid.uuid4, editable=False)
    name = models.CharField(max_length=120)
    folded = FoldedField(("name",))
    members = models.ManyToManyField(User, related_name="galleries", blank=True)
    archived = models.BooleanField(default=False)
    simulated = models.BooleanField(default=False)
    strictness = models.CharField(
        max_length=16, choices=STRICTNESS, default=Strictness.STANDARD.value
    )
    keep_fresh = models.BooleanField(
        "enrol each confirmed walk",
        default=False,
        help_text="So that subjects who consent are still recognised as their walk changes. "
        "A walk that is in any doubt is never added.",
    )
    voting_weights = models.JSONField(null=True, blank=True, validators=[validate_weights])
    # Rises with every change that a search could see. Workers compare it before each search.
    revision = models.PositiveBigIntegerField(default=0)
    # The last revision that took something away. A search from before it is never stored.
    removal_revision = models.PositiveBigIntegerField(default=0)
    created_at = models.DateTimeField(default=timezone.now)

    class Meta:
        ordering = ["archived", "name", "id"]
        verbose_name_plural = "galleries"

    def __str__(self) -> str:
        return self.name

    def get_absolute_url(self) -> str:
        return reverse("gallery", args=[self.pk])


class Sex(models.TextChoices):
    FEMALE = "female"
    MALE = "male"
    OTHER = "other"


class Condition(models.TextChoices):
    STROKE = "stroke"
    PARKINSONS = "parkinsons", "Parkinson's disease"
    MULTIPLE_SCLEROSIS = "multiple_sclerosis", "Multiple sclerosis"
    ORTHOPAEDIC = "orthopaedic", "Joint replacement or injury"
    AMPUTATION = "amputation"
    OTHER = "other"


class Side(models.TextChoices):
    LEFT = "left"
    RIGHT = "right"
    BOTH = "both"


class Subject(models.Model):
    id = models.UUIDField(primary_key=True, default=uuid.uuid4, editable=False)
    gallery = models.ForeignKey(Gallery, models.CASCADE, related_name="subjects")
    code = models.CharField(max_length=64, help_text="A patient or study number.")
    name = models.CharField(max_length=200, blank=True)
    code_folded = FoldedField(("code",))
    name_folded = FoldedField(("name",))
    birth_year = models.PositiveSmallIntegerField(
        null=True, blank=True, validators=[validate_birth_year]
    )
    sex = models.CharField(max_length=8, choices=Sex, blank=True)
    height_m = models.FloatField(
        "height (m)",
        null=True,
        blank=True,
        validators=between(*POSSIBLE_HEIGHT_M, "Give the height in metres, such as 1.72."),
        help_text="Step length and speed are scaled by it.",
    )
    height_confirmed = models.BooleanField("this height is right", default=False)
    leg_length_m = models.FloatField(
        "leg length (m)",
        null=True,
        blank=True,
        validators=between(0.2, 1.4, "Give the leg length in metres, such as 0.91."),
        help_text="From the hip joint to the floor.",
    )
    condition = models.CharField(
        max_length=24,
        choices=Condition,
        blank=True,
        help_text="Speed bands for walking after a stroke are shown only after a stroke.",
    )
    affected_side = models.CharField(max_length=8, choices=Side, blank=True)
    consent = models.BooleanField(
        "consents to being recognised by their walk",
        default=False,
        help_text="Needed to enrol a walk. Walks can be measured without it.",
    )
    consent_changed_at = models.DateTimeField(null=True, blank=True)
    created_at = models.DateTimeField(default=timezone.now)

    class Meta:
        ordering = ["code", "id"]
        constraints = [models.UniqueConstraint(fields=["gallery", "code"], name="one_code_each")]
        # Not unique: release 1.0.0 took P08 and p08 for two codes, and such subjects stay.
        indexes = [models.Index(fields=["gallery", "code_folded"])]

    def __str__(self) -> str:
        return f"{self.code} · {self.name}" if self.name else self.code

    def get_absolute_url(self) -> str:
        return reverse("subject", args=[self.pk])

    @property
    def height_in_doubt(self) -> str | None:
        return None if self.height_confirmed else height_doubt(self.height_m, self.birth_year)

    def clashing(self) -> "models.QuerySet[Subject]":
        """The gallery's others whose code differs from this only in case or Unicode form."""
        alike = Subject.objects.filter(gallery=self.gallery_id, code_folded=fold(self.code))
        return alike.exclude(pk=self.pk)
