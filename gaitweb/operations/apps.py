from django.apps import AppConfig
from django.core import checks

from gaitweb.operations.checks import check_settings


class OperationsConfig(AppConfig):
    name = "gaitweb.operations"

    def ready(self) -> None:
        checks.register(check_settings, "gaitweb")
