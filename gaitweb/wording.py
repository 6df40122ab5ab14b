"""Stored values as a sentence gives them."""

from datetime import date
from typing import Any

from django.db.models import Model
from django.utils.dateformat import format as format_date


def long_day(day: date) -> str:
    return format_date(day, "j F Y")


def displayed(row: Model, field: str) -> Any:
    """A choice's label, and any other value as it is."""
    return getattr(row, f"get_{field}_display", lambda: getattr(row, field))()
