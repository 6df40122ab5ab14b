from datetime import date

from django.apps import AppConfig
from django.urls import register_converter


class DayConverter:
    """`<day:name>` in a route. A day that does not exist is a 404."""

    regex = "[0-9]{4}-[0-9]{2}-[0-9]{2}"

    def to_python(self, text: str) -> date:
        return date.fromisoformat(text)

    def to_url(self, day: date | str) -> str:
        return str(day)


class ReportsConfig(AppConfig):
    name = "gaitweb.reports"


register_converter(DayConverter, "day")
