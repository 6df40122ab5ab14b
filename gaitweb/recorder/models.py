import uuid
from datetime import date, datetime, timedelta
from typing import ClassVar

from django.db import models
from django.db.models import Exists, OuterRef, Q, Subquery
from django.utils import timezone

from gaitweb.accounts.models import AuditEvent, Role, User
from gaitweb.galleries.models import Gallery, Subject
from gaitweb.recordings.models import (
    Aid,
    Pace,
    Recording,
    WalkTest,
    WalkTiming,
    course_field,
    known_distance_field,
)
from processing.placement import Placement

LIFE = timedelta(minutes=15)
VISIT_LIFE = timedelta(hours=3)  # from when a visit's code is first opened
# A phone that opened the link in time may have no network until much later.
DELIVERY_GRACE = timedelta(hours=12)
ONE_PHONE = [
    (placement.value, placement.label)
    for placement in Placement
    if placement not in (Placement.TWO_HIPS, Placement.TWO_THIGHS)
]
WALK_DETAILS = (
    "test",
    "pace",
    "placement",
    "aid",
    "known_distance_m",
    "course_m",
    "timing",
    "enrol",
)
# Nobody stands by at home: no chair, no hurry, no six minutes' effort, and no phone in the hand.
SAFE_ALONE = [
    (WalkTest.FREE.value, "Free walk of 1 minute"),
    (WalkTest.TWO_MINUTE.value, "2-minute walk"),
]
HANDS_FREE = [
    (placement.value, placement.label)
    for placement in (Placement.POCKET, Placement.WAIST, Placement.LOWER_BACK)
]
RHYTHMS = [(1, "Every day"), (3, "Every three days"), (7, "Once a week")]
HOME_DETAILS = ("test", "placement", "aid", "every_days")


class LinkState(models.TextChoices):
    WAITING = "waiting"
    OPENED = "opened"
    USED = "used"
    EXPIRED = "expired"
    CANCELLED = "cancelled"


class RecorderLink(models.Model):
    """Leave to record the trials that a clinician planned for one subject."""

    follows_merge = True

    id = models.UUIDField(primary_key=True, default=uuid.uuid4, editable=False)
    digest = models.CharField(max_length=64, unique=True)
    subject = models.ForeignKey(Subject, models.CASCADE, related_name="recorder_links")
    issued_by = models.ForeignKey(User, models.PROTECT, related_name="+")
    # Changes with the issuer's password, so a reset ends their links as it ends their sign-ins.
    issuer_stamp = models.CharField(max_length=64)
    created_at = models.DateTimeField(default=timezone.now)
    expires_at = models.DateTimeField(db_index=True)
    opened_at = models.DateTimeField(null=True, blank=True)
    used_at = models.DateTimeField(null=True, blank=True)  # when its last trial was settled
    cancelled = models.BooleanField(default=False)
    # A visit's code stays open for hours, and its trials can be redone. Any other adds one walk.
    for_visit = models.BooleanField(default=False)

    def __str__(self) -> str:
        return f"Recorder link {self.pk}"

    @property
    def issuer_has_access(self) -> bool:
        issuer, gallery = self.issued_by, self.subject.gallery
        return (
            issuer.is_active
            and issuer.get_session_auth_hash() == self.issuer_stamp
            and not gallery.archived
            and (issuer.is_admin or gallery.members.filter(pk=issuer.pk).exists())
        )

    @property
    def withdrawn(self) -> bool:
        return self.cancelled or not self.issuer_has_access

    @property
    def is_open(self) -> bool:
        """Whether a recording may still be started with it."""
        spent = self.used_at and not self.for_visit
        return not (spent or self.withdrawn) and timezone.now() < self.expires_at

    @property
    def state(self) -> LinkState:
        if self.used_at:
            return LinkState.USED
        if self.withdrawn:
            return LinkState.CANCELLED
        if self.expires_at <= timezone.now():
            return LinkState.EXPIRED
        return LinkState.OPENED if self.opened_at else LinkState.WAITING

    @property
    def first(self) -> "PlannedTrial":
        return self.trials.all()[0]


class PlannedTrial(models.Model):
    """One run of one test, with what the clinician said about it."""

    link = models.ForeignKey(RecorderLink, models.CASCADE, related_name="trials")
    number = models.PositiveSmallIntegerField()  # from 1, in the order of the visit
    skipped = models.BooleanField(default=False)

    test = models.CharField(max_length=16, choices=WalkTest, default=WalkTest.FREE)
    pace = models.CharField(
        "pace asked for", max_length=8, choices=Pace, blank=True, default=Pace.NORMAL
    )
    placement = models.CharField(
        "phone worn at", max_length=16, choices=ONE_PHONE, default=Placement.POCKET.value
    )
    aid = models.CharField("walking aid", max_length=16, choices=Aid, default=Aid.NONE)
    known_distance_m = known_distance_field("You can also add it afterwards.")
    course_m = course_field()
    timing = models.CharField(
        "protocol", max_length=16, choices=WalkTiming, default=WalkTiming.WHOLE
    )
    enrol = models.BooleanField(
        "enrol: recognise the subject by this walk from now on", default=False
    )

    class Meta:
        ordering = ["number"]
        constraints = [models.UniqueConstraint(fields=["link", "number"], name="one_trial_each")]

    def __str__(self) -> str:
        return f"Trial {self.number} of {self.link_id}"

    @property
    def arrived(self) -> list["Take"]:
        return [take for take in self.takes.all() if take.stored]

    @property
    def recording(self) -> Recording | None:
        """The one that counts: the last."""
        return arrived[-1].recording if (arrived := self.arrived) else None

    @property
    def state(self) -> str:
        return "done" if self.arrived else "skipped" if self.skipped else "waiting"


class Arrival(models.Model):
    """A recording that a link let in. It outlasts the walk, so an erased one cannot come again."""

    sha256 = models.CharField(max_length=64)
    arrived_at = models.DateTimeField(default=timezone.now)
    walked_on = models.DateField()
    stored = models.BooleanField(default=False)  # until then, it only holds the walk's place
    recording = models.OneToOneField(
        Recording, models.SET_NULL, null=True, blank=True, related_name="+"
    )

    class Meta:
        abstract = True
        ordering = ["arrived_at", "id"]


class Take(Arrival):
    trial = models.ForeignKey(PlannedTrial, models.CASCADE, related_name="takes")
    set_aside = models.BooleanField(default=False)  # when a later take replaced it

    def __str__(self) -> str:
        return f"Take {self.pk} of trial {self.trial_id}"


class HomeState(models.TextChoices):
    OPEN = "open"
    PAUSED = "paused"
    EXPIRED = "expired"
    REVOKED = "revoked"


class HomeLinks(models.Manager["HomeLink"]):
    """Each link comes with what its state and its listing need."""

    def get_queryset(self) -> models.QuerySet["HomeLink"]:
        clinician = OuterRef("clinician")
        member = Gallery.objects.filter(pk=OuterRef("subject__gallery"), members=clinician)
        # A reset is the cure for a stolen account, so what that account set up is in question.
        resets = AuditEvent.objects.filter(
            object_id=clinician, detail="reset", at__gt=OuterRef("attended_since")
        )
        may_attend = Q(clinician__role=Role.ADMIN) | Exists(member)
        latest = HomeWalk.objects.filter(link=OuterRef("pk"), stored=True).order_by("-walked_on")
        links = super().get_queryset().select_related("subject__gallery", "clinician")
        described = {
            "attended": Q(clinician__is_active=True) & may_attend & ~Exists(resets),
            "last_walk_on": Subquery(latest.values("walked_on")[:1]),
        }
        return links.annotate(**described)


class HomeLink(models.Model):
    """Leave for one patient to add their own walks, for as long as a clinician looks after them."""

    follows_merge = True

    id = models.UUIDField(primary_key=True, default=uuid.uuid4, editable=False)
    digest = models.CharField(max_length=64, unique=True)
    subject = models.ForeignKey(Subject, models.CASCADE, related_name="home_links")
    clinician = models.ForeignKey(User, models.PROTECT, related_name="+")
    attended_since = models.DateTimeField(default=timezone.now)
    created_at = models.DateTimeField(default=timezone.now)
    expires_at = models.DateTimeField(db_index=True)
    revoked_at = models.DateTimeField(null=True, blank=True)

    test = models.CharField("walk", max_length=16, choices=SAFE_ALONE, default=WalkTest.FREE.value)
    placement = models.CharField(
        "phone worn at", max_length=16, choices=HANDS_FREE, default=Placement.POCKET.value
    )
    aid = models.CharField("walking aid", max_length=16, choices=Aid, default=Aid.NONE)
    every_days = models.PositiveSmallIntegerField("how often", choices=RHYTHMS, default=7)

    objects: ClassVar[HomeLinks] = HomeLinks()
    attended: bool
    last_walk_on: date | None

    class Meta:
        ordering = ["-created_at", "id"]

    def __str__(self) -> str:
        return f"Home link {self.pk}"

    def state_at(self, moment: datetime) -> HomeState:
        if self.revoked_at:
            return HomeState.REVOKED
        if self.expires_at <= moment:
            return HomeState.EXPIRED
        running = self.attended and not self.subject.gallery.archived
        return HomeState.OPEN if running else HomeState.PAUSED

    @property
    def state(self) -> HomeState:
        return self.state_at(timezone.now())

    @property
    def silent_since(self) -> date:
        return self.last_walk_on or timezone.localdate(self.created_at)

    @property
    def stopped(self) -> bool:
        """Whether the patient has missed two walks running."""
        overdue = (timezone.localdate() - self.silent_since).days > 2 * self.every_days
        return overdue and self.state == HomeState.OPEN


class HomeWalk(Arrival):
    link = models.ForeignKey(HomeLink, models.CASCADE, related_name="walks")

    def __str__(self) -> str:
        return f"Walk of {self.walked_on} by {self.link_id}"
