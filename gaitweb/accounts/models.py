import uuid
from typing import ClassVar, Self

from django.conf import settings
from django.contrib.auth.base_user import AbstractBaseUser, BaseUserManager
from django.contrib.auth.validators import UnicodeUsernameValidator
from django.db import models
from django.urls import reverse
from django.utils import timezone
from django_otp.models import Device, ThrottlingMixin

from gaitweb.folding import FoldedField


class Role(models.TextChoices):
    CLINICIAN = "clinician"
    ADMIN = "admin"


class User(AbstractBaseUser):
    """Deactivated but never deleted, so that the audit trail keeps its names."""

    id = models.UUIDField(primary_key=True, default=uuid.uuid4, editable=False)
    username = models.CharField(
        "user name",
        max_length=150,
        unique=True,
        validators=[UnicodeUsernameValidator()],
        error_messages={"unique": "That user name is taken. Choose another."},
    )
    folded = FoldedField(("username",))
    role = models.CharField(max_length=16, choices=Role, default=Role.CLINICIAN)
    is_active = models.BooleanField("active", default=True)
    created_at = models.DateTimeField(default=timezone.now)

    objects: ClassVar[BaseUserManager[Self]] = BaseUserManager()
    USERNAME_FIELD = "username"

    class Meta:
        ordering = ["username"]

    def get_absolute_url(self) -> str:
        return reverse("user", args=[self.pk])

    @property
    def is_admin(self) -> bool:
        return self.role == Role.ADMIN

    @property
    def has_single_sign_on(self) -> bool:
        """A link to an earlier provider opens nothing."""
        issuer = settings.OIDC_ISSUER.rstrip("/")
        return hasattr(self, "identity") and self.identity.issuer.rstrip("/") == issuer


class ApiToken(models.Model):
    id = models.UUIDField(primary_key=True, default=uuid.uuid4, editable=False)
    user = models.ForeignKey(User, models.CASCADE, related_name="tokens")
    name = models.CharField(max_length=100)
    digest = models.CharField(max_length=64, unique=True)
    created_at = models.DateTimeField(default=timezone.now)
    last_used_at = models.DateTimeField(null=True)

    class Meta:
        ordering = ["-created_at"]

    def __str__(self) -> str:
        return self.name


class Invitation(models.Model):
    """A one-time link that sets a user's password or, with no user, creates the first admin."""

    digest = models.CharField(max_length=64, primary_key=True)
    user = models.ForeignKey(User, models.CASCADE, null=True)
    expires_at = models.DateTimeField()

    def __str__(self) -> str:
        return f"Invitation for {self.user or 'the first admin'}"


class Authenticator(ThrottlingMixin, Device, models.Model):
    """A user's authenticator app. It is our own table, so that backups hold it."""

    id = models.UUIDField(primary_key=True, default=uuid.uuid4, editable=False)
    user = models.OneToOneField(User, models.CASCADE, related_name="authenticator")
    key = models.CharField(max_length=40)  # hexadecimal
    last_step = models.BigIntegerField(default=-1)  # of the last code taken, so none counts twice
    recovery_digests = models.JSONField(default=list)

    objects: ClassVar[models.Manager[Self]] = models.Manager()

    def __str__(self) -> str:
        return f"Authenticator of {self.user_id}"

    def get_throttle_factor(self) -> int:
        return 1  # the wait after a wrong code: 1, 2, 4... seconds


class Identity(models.Model):
    """Who a user is at an OpenID Connect provider. Names and addresses play no part."""

    user = models.OneToOneField(User, models.CASCADE, primary_key=True, related_name="identity")
    issuer = models.CharField(max_length=500)
    subject = models.CharField(max_length=255)

    class Meta:
        verbose_name_plural = "identities"
        constraints = [models.UniqueConstraint(fields=["issuer", "subject"], name="one_user_each")]

    def __str__(self) -> str:
        return f"Identity of {self.user_id}"


class SignInPolicy(models.Model):
    """The installation's one row, or none for the defaults."""

    id = models.UUIDField(primary_key=True, default=uuid.UUID(int=0), editable=False)
    second_factor_required = models.BooleanField(default=False)

    class Meta:
        verbose_name_plural = "sign-in policies"

    def __str__(self) -> str:
        return "Sign-in policy"

    def get_absolute_url(self) -> str:
        return reverse("users")


class Action(models.TextChoices):
    SIGNED_IN = "signed_in"
    VIEWED = "viewed"
    CREATED = "created"
    CHANGED = "changed"
    EXPORTED = "exported"
    ERASED = "erased"


class AuditEvent(models.Model):
    """Names its object by id alone, so that the trail outlives an erasure without undoing it."""

    id = models.UUIDField(primary_key=True, default=uuid.uuid4, editable=False)
    at = models.DateTimeField(default=timezone.now, db_index=True)
    user = models.ForeignKey(User, models.PROTECT, null=True)  # none for the command line
    action = models.CharField(max_length=16, choices=Action)
    object_type = models.CharField(max_length=64)
    object_id = models.UUIDField(db_index=True)
    # Whose record it was at the time: a walk may be moved, or erased.
    subject_id = models.UUIDField(null=True, db_index=True)
    detail = models.CharField(max_length=300, blank=True)

    class Meta:
        ordering = ["-at"]

    def __str__(self) -> str:
        return f"{self.user} {self.action} {self.object_type} {self.object_id}"
