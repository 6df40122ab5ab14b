import math
import uuid
from datetime import date, timedelta

from django.core.exceptions import ValidationError
from django.db import models
from django.urls import reverse
from django.utils import timezone

from gaitweb.accounts.models import User
from gaitweb.folding import FoldedField
from gaitweb.galleries.models import Gallery, Subject, between
from gaitweb.jobs.models import Job
from gaitweb.recordings.outline import OutlineField
from processing.placement import Placement
from processing.problems import RefusedError
from processing.trial import COURSE_M, FROM_A_CHAIR, ClinicalTest, Timing, Trial

PLACEMENTS = [(placement.value, placement.label) for placement in Placement]
METHODS = [
    ("auto", "Recommended"),
    ("voting", "Weighted voting (Sun)"),
    ("dtw", "Cycle shape (Liu)"),
    ("spectrum", "Spectrum (Liu)"),
    ("combined", "Shape and spectrum (Liu)"),
    ("cumulant", "Cumulants (Sprager)"),
]
DATE_GRACE = timedelta(days=1)  # for a clinic, a device and a server in different time zones
WITHIN_RECORDING = between(0, 1_000_000, "Give the seconds since the recording began.")


class WalkTest(models.TextChoices):
    FREE = "free", "Free walk"
    TEN_METRE = "10_metre", "10-metre walk"
    TWO_MINUTE = "2_minute", "2-minute walk"
    SIX_MINUTE = "6_minute", "6-minute walk"
    TUG = "tug", "Timed Up and Go"
    FIVE_SIT_TO_STAND = "5_sit_to_stand", "Five times sit-to-stand"
    CHAIR_STAND = "30_s_chair_stand", "30-second chair stand"


class WalkTiming(models.TextChoices):
    WHOLE = "whole", "All 10 m timed, from standing"
    MIDDLE_6 = "middle_6", "Middle 6 m of 10 timed"
    RUN_UP = "run_up", "Middle 10 m of 14 timed"


class Pace(models.TextChoices):
    SLOW = "slow", "Slow"
    NORMAL = "normal", "Comfortable"
    FAST = "fast", "Fast"


class Aid(models.TextChoices):
    NONE = "none", "None"
    CANE = "cane", "Stick or cane"
    CRUTCHES = "crutches", "Crutches"
    WALKER = "walker", "Frame or rollator"
    ORTHOSIS = "orthosis", "Orthosis or prosthesis"
    OTHER = "other", "Other"


class DateSource(models.TextChoices):
    GIVEN = "given"
    FILE = "file"
    UPLOAD = "upload"  # nobody gave one, and the file holds none or is not read yet
    CONFIRMED = "confirmed"  # given, and upheld against the file's


class Enrolment(models.TextChoices):
    """Blank where a person enrolled the walk, or nobody has decided."""

    AUTOMATIC = "automatic"
    DECLINED = "declined"


def validate_walk_date(day: date) -> None:
    if not date(1990, 1, 1) <= day <= timezone.localdate() + DATE_GRACE:
        raise ValidationError("Give the day of the walk: not in the future, nor before 1990.")


def require_enrollable(subject: Subject | None) -> None:
    if subject is None:
        raise ValidationError({"enrol": "To enrol a walk, say whose it is."})
    if not subject.consent:
        raise ValidationError(
            {"enrol": "This subject has not consented to recognition. Record that, then enrol."}
        )


def known_distance_field(advice: str) -> "models.FloatField[float | None, float | None]":
    return models.FloatField(
        "known distance (m)",
        null=True,
        blank=True,
        validators=between(1, 50_000, "Give the distance in metres, from 1 to 50,000."),
        help_text=f"Only if measured, from first step to last. {advice}",
    )


def course_field() -> "models.FloatField[float | None, float | None]":
    advice = "Give the course's length in metres, from {:g} to {:g}.".format(*COURSE_M)
    return models.FloatField(
        "course length (m)",
        null=True,
        blank=True,
        validators=between(*COURSE_M, advice),
        help_text="One way, of a course that is walked back and forth.",
    )


class Device(models.Model):
    """A phone or sensor whose biases were measured while it lay still."""

    id = models.UUIDField(primary_key=True, default=uuid.uuid4, editable=False)
    gallery = models.ForeignKey(Gallery, models.CASCADE, related_name="devices")
    name = models.CharField(max_length=100)
    folded = FoldedField(("name",))
    bias = models.JSONField()
    created_at = models.DateTimeField(default=timezone.now)

    class Meta:
        ordering = ["name", "-created_at"]

    def __str__(self) -> str:
        return self.name


class Recording(Job):
    """One upload, what is known about the walk in it, and the job that analyses it."""

    time_limit = timedelta(minutes=15)

    gallery = models.ForeignKey(Gallery, models.CASCADE, related_name="recordings")
    subject = models.ForeignKey(
        Subject, models.CASCADE, null=True, blank=True, related_name="recordings"
    )
    uploaded_by = models.ForeignKey(User, models.PROTECT, null=True, blank=True)
    name = models.CharField(max_length=255)
    sha256 = models.CharField(max_length=64, db_index=True)  # of the file, or of its files' digests
    duplicate_of = models.ForeignKey("self", models.SET_NULL, null=True, blank=True)
    idempotency_key = models.CharField(max_length=64, blank=True)  # a digest of the client's key
    request_digest = models.CharField(max_length=64, blank=True)  # of the details sent with it

    placement = models.CharField(
        "worn at", max_length=16, choices=PLACEMENTS, default=Placement.OTHER.value
    )
    walked_on = models.DateField(
        "date", default=timezone.localdate, validators=[validate_walk_date]
    )
    date_source = models.CharField(max_length=16, choices=DateSource, default=DateSource.GIVEN)
    file_date = models.DateField(null=True, blank=True)
    test = models.CharField(max_length=16, choices=WalkTest, default=WalkTest.FREE)
    course_m = course_field()
    timing = models.CharField(
        "protocol", max_length=16, choices=WalkTiming, default=WalkTiming.WHOLE
    )
    # What a clinician entered in place of the sensor's figures. `trial` checks them.
    stopwatch_s = models.FloatField("stopwatch time (s)", null=True, blank=True)
    laps = models.PositiveSmallIntegerField("whole laps counted", null=True, blank=True)
    part_lap_m = models.FloatField("last part-lap (m)", null=True, blank=True)
    repetitions = models.PositiveSmallIntegerField("rises counted", null=True, blank=True)
    edges_s = models.JSONField("phase edges (s)", default=dict, blank=True)
    from_home = models.BooleanField(default=False)
    pace = models.CharField("pace asked for", max_length=8, choices=Pace, blank=True)
    aid = models.CharField("walking aid", max_length=16, choices=Aid, default=Aid.NONE)
    known_distance_m = known_distance_field("It calibrates the subject's like walks.")
    distance_confirmed = models.BooleanField(default=False)
    known_steps = models.PositiveIntegerField(
        "counted steps",
        null=True,
        blank=True,
        validators=between(2, 100_000, "Give the number of steps, from 2 to 100,000."),
        help_text="Only if counted. Your count then replaces the sensor's.",
    )
    notes = models.TextField(blank=True, max_length=5000)
    folded = FoldedField(("name", "notes"))
    trim_start_s = models.FloatField(
        "keep from (s)", null=True, blank=True, validators=WITHIN_RECORDING
    )
    trim_end_s = models.FloatField(
        "keep to (s)", null=True, blank=True, validators=WITHIN_RECORDING
    )
    device = models.ForeignKey(Device, models.SET_NULL, null=True, blank=True)
    method = models.CharField(
        "identification method", max_length=16, choices=METHODS, default="auto"
    )
    enrol = models.BooleanField(default=False)  # the wish; a Template row is the fact
    enrolment = models.CharField(max_length=16, choices=Enrolment, blank=True)
    walker_confirmed = models.BooleanField(
        default=False, help_text="A clinician vouches that the subject is who walked."
    )
    walker_in_doubt = models.BooleanField(default=False)  # of a walk from home, by its last check
    read_options = models.JSONField(default=dict, blank=True)
    open_questions = models.JSONField(null=True, blank=True)  # of an ambiguous file
    revision = models.PositiveIntegerField(default=1)  # of its figures; `revisions` are the earlier
    accepted = models.BooleanField(
        default=False, help_text="A clinician accepts these figures, though they are unreliable."
    )
    excluded_because = models.CharField(
        "reason for leaving it out of trends", max_length=300, blank=True
    )

    class Meta:
        ordering = ["-created_at", "id"]
        verbose_name = "walk"
        indexes = [models.Index(fields=["uploaded_by", "created_at"])]
        constraints = [
            models.UniqueConstraint(
                fields=["uploaded_by", "idempotency_key"],
                condition=~models.Q(idempotency_key=""),
                name="one_upload_per_key",
            )
        ]

    def __str__(self) -> str:
        return self.name

    def get_absolute_url(self) -> str:
        return reverse("walk", args=[self.pk])

    def clean(self) -> None:
        if self.subject and self.subject.gallery_id != self.gallery_id:
            raise ValidationError({"subject": "This subject belongs to another gallery."})
        if self.device and self.device.gallery_id != self.gallery_id:
            raise ValidationError({"device": "This device belongs to another gallery."})
        if self.trim_end_s is not None and self.trim_end_s <= (self.trim_start_s or 0):
            raise ValidationError({"trim_end_s": "The end must come after the start."})
        if self.enrol:
            require_enrollable(self.subject)
        self.check_trial()

    def check_trial(self) -> None:
        try:
            _ = self.trial
        except RefusedError as refusal:
            raise ValidationError(refusal.message, code=refusal.code) from refusal

    @property
    def trial(self) -> Trial:
        return Trial(
            test=ClinicalTest(self.test),
            course_m=self.course_m,
            timing=Timing(self.timing),
            stopwatch_s=self.stopwatch_s,
            laps=self.laps,
            part_lap_m=self.part_lap_m,
            repetitions=self.repetitions,
            edges_s=self.edges_s,
        )

    @property
    def kept_s(self) -> tuple[float, float]:
        """The part of the recording that is analysed."""
        return self.trim_start_s or 0, self.trim_end_s or math.inf

    def warned(self, code: str) -> bool:
        return hasattr(self, "analysis") and code in self.analysis.warning_codes

    @property
    def from_a_chair(self) -> bool:
        """Such a test has a score, and too few steps to say anything of the subject's gait."""
        return self.test in FROM_A_CHAIR

    @property
    def unreliable(self) -> bool:
        return self.warned("unreliable") and not self.from_a_chair

    @property
    def distance_in_doubt(self) -> bool:
        return self.warned("distance_doubtful") and not self.distance_confirmed

    @property
    def date_in_doubt(self) -> bool:
        if self.file_date is None or self.date_source == DateSource.CONFIRMED:
            return False
        return abs(self.file_date - self.walked_on) > DATE_GRACE

    @property
    def left_out_because(self) -> str | None:
        """Why it is in no trend, and gets no band, reference or verdict of change."""
        if self.excluded_because:
            return f"A clinician excluded it: {self.excluded_because}"
        if self.walker_in_doubt and not self.walker_confirmed:
            return "It came from home, and may be another person's. Nobody has said whose it is."
        if self.unreliable and not self.accepted:
            return "Its figures may be far off, and no clinician has accepted them."
        if self.distance_in_doubt:
            return "Its known distance is in doubt, and nobody has confirmed it."
        return None


class Original(models.Model):
    """A file exactly as it was uploaded."""

    id = models.UUIDField(primary_key=True, default=uuid.uuid4, editable=False)
    recording = models.ForeignKey(Recording, models.CASCADE, related_name="originals")
    name = models.CharField(max_length=255)  # shown and read, never used as a path
    file = models.FileField()
    size = models.PositiveBigIntegerField()
    sha256 = models.CharField(max_length=64)

    class Meta:
        ordering = ["name", "id"]

    def __str__(self) -> str:
        return self.name


class DiscardedFile(models.Model):
    """A stored file that no row owns. It is listed before it can be forgotten, then deleted."""

    path = models.CharField(max_length=100, primary_key=True)
    delete_at = models.DateTimeField(default=timezone.now)

    def __str__(self) -> str:
        return self.path


class Analysis(models.Model):
    recording = models.OneToOneField(
        Recording, models.CASCADE, primary_key=True, related_name="analysis"
    )
    version = models.PositiveSmallIntegerField()
    result = models.JSONField()  # processing.pipeline.analysis.Analysis.as_json()
    trace = models.JSONField()  # the vertical acceleration, for the plot
    still_bias = models.JSONField(null=True)  # where the recording can calibrate a device
    # Copied out of `result`, so that lists need not load it.
    step_count = models.PositiveIntegerField(null=True)
    speed_m_s = models.FloatField(null=True)
    step_length_m = models.FloatField(null=True)
    cadence_spm = models.FloatField(null=True)
    warning_codes = models.JSONField(default=list)
    outline = OutlineField(default=dict, editable=False)  # what trends and scores read

    class Meta:
        verbose_name_plural = "analyses"

    def __str__(self) -> str:
        return f"Analysis of {self.pk}"


class Revision(models.Model):
    """A walk's figures as they stood before a change."""

    recording = models.ForeignKey(Recording, models.CASCADE, related_name="revisions")
    number = models.PositiveIntegerField()
    version = models.PositiveSmallIntegerField(null=True)
    figures = models.JSONField(null=True)  # null for a spell in which the file was refused
    replaced_at = models.DateTimeField(default=timezone.now)

    class Meta:
        ordering = ["number"]
        constraints = [
            models.UniqueConstraint(fields=["recording", "number"], name="one_revision_each")
        ]

    def __str__(self) -> str:
        return f"Revision {self.number} of {self.recording_id}"


class CauseKind(models.TextChoices):
    CORRECTION = "correction"  # of the walk's own details
    HEIGHT = "height"  # or leg length
    CALIBRATION = "calibration"
    MERGE = "merge"
    RERUN = "rerun"
    METHOD = "method"


class Cause(models.Model):
    """Why a walk is measured again. Without one that waits, a job leaves its figures alone."""

    recording = models.ForeignKey(Recording, models.CASCADE, related_name="causes")
    # The figures that it replaced; null while it waits.
    revision = models.ForeignKey(Revision, models.CASCADE, null=True, related_name="causes")
    kind = models.CharField(max_length=16, choices=CauseKind)
    words = models.TextField()  # never name a subject: the walk may be moved, and they erased
    source = models.ForeignKey(Recording, models.SET_NULL, null=True, related_name="+")
    user = models.ForeignKey(User, models.PROTECT, null=True, related_name="+")
    at = models.DateTimeField(default=timezone.now)

    class Meta:
        ordering = ["at", "id"]

    def __str__(self) -> str:
        return self.words


class Calibration(models.Model):
    """What one walk taught one method about its subject. One row each, so it counts once."""

    recording = models.ForeignKey(Recording, models.CASCADE, related_name="calibrations")
    method = models.CharField(max_length=32)
    version = models.PositiveSmallIntegerField()  # as that of an analysis
    values = models.JSONField()
    held = models.BooleanField(default=False)  # back from other walks, until someone confirms it

    class Meta:
        constraints = [
            models.UniqueConstraint(fields=["recording", "method"], name="one_lesson_each")
        ]

    def __str__(self) -> str:
        return f"{self.method} from {self.recording_id}"


class Features(models.Model):
    """What one matcher compares of one walk. Biometric: kept only for subjects who consent."""

    recording = models.ForeignKey(Recording, models.CASCADE, related_name="features")
    method = models.CharField(max_length=16)
    version = models.PositiveSmallIntegerField()
    layout = models.JSONField()  # [name, dtype, shape] of each array in `numbers`
    numbers = models.BinaryField()

    class Meta:
        verbose_name_plural = "features"
        indexes = [models.Index(fields=["method", "version"])]
        constraints = [
            models.UniqueConstraint(fields=["recording", "method"], name="one_description_each")
        ]

    def __str__(self) -> str:
        return f"{self.method} features of {self.recording_id}"
