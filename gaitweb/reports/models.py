import base64
import uuid

from django.db import models
from django.urls import reverse

ONLY_CLINIC = uuid.UUID(int=1)


class Clinic(models.Model):
    """The name and logo that head the reports. An installation has at most one."""

    id = models.UUIDField(primary_key=True, default=ONLY_CLINIC, editable=False)
    name = models.CharField("clinic's name", max_length=120, blank=True)
    logo = models.BinaryField(blank=True, default=b"")  # a small PNG that gaitweb encoded

    def __str__(self) -> str:
        return self.name or "The clinic"

    def get_absolute_url(self) -> str:
        return reverse("clinic")

    @classmethod
    def current(cls) -> "Clinic":
        return cls.objects.first() or cls()

    @property
    def logo_url(self) -> str:
        return f"data:image/png;base64,{base64.b64encode(self.logo).decode()}"
