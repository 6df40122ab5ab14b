from itertools import groupby
from typing import Any

from django import forms
from django.http import HttpRequest

from gaitweb.galleries.models import Subject
from gaitweb.recorder import home
from gaitweb.recorder.models import (
    HANDS_FREE,
    HOME_DETAILS,
    ONE_PHONE,
    WALK_DETAILS,
    HomeLink,
    PlannedTrial,
)
from gaitweb.recorder.protocols import ON_THE_SPOT
from gaitweb.recordings.models import WalkTest
from gaitweb.web.forms import Form
from processing.placement import Placement
from processing.trial import FROM_A_CHAIR, LAPPED

MOST_TESTS, MOST_OF_EACH = 8, 3
OTHER_PLACE = "Chest, or elsewhere"
REPEATED = ("test", "pace", "placement", "aid", "course_m", "timing")


class PlanRow(Form):
    """One test of a plan. Every row but the first may be left empty."""

    model, model_fields = PlannedTrial, WALK_DETAILS
    trials = forms.TypedChoiceField(
        choices=[(n, n) for n in range(1, MOST_OF_EACH + 1)],
        coerce=int,
        required=False,
    )

    def __init__(
        self, request: HttpRequest, subject: Subject, at: int, initial: dict[str, Any]
    ) -> None:
        super().__init__(request, initial=initial, prefix=str(at + 1) if at else None)
        test: Any = self.fields["test"]
        test.label = f"Test {at + 1}"
        if at:
            test.choices = [("", "Add a test…"), *WalkTest.choices]
            test.initial, test.required = "", False
        placement: Any = self.fields["placement"]
        placement.choices = (dict(ONE_PHONE) | {Placement.OTHER.value: OTHER_PLACE}).items()
        self.fields["timing"].required = False
        if not subject.consent:
            self.fields["enrol"].disabled = True
            self.fields["enrol"].help_text = "Needs the subject's consent to recognition."

    def clean(self) -> None:
        """Fields that the test does not take are hidden, so what they hold must not count."""
        test = self.cleaned_data.get("test")
        takes = dict.fromkeys(WALK_DETAILS, bool(test))
        takes |= dict.fromkeys(("pace", "aid"), bool(test) and test not in ON_THE_SPOT)
        takes |= {
            "test": True,
            "enrol": bool(test) and test not in FROM_A_CHAIR,
            "known_distance_m": test == WalkTest.FREE,
            "course_m": test in LAPPED,
            "timing": test == WalkTest.TEN_METRE and bool(self.cleaned_data.get("timing")),
        }
        for name in (name for name, taken in takes.items() if not taken):
            self.cleaned_data.pop(name, None)
            self.errors.pop(name, None)
        if test and not self.errors:
            with self.catching():  # here, so that a refusal stands beside its own row's field
                PlannedTrial(**self.planned[0]).clean_fields(exclude={"link", "number"})

    @property
    def planned(self) -> list[dict[str, Any]]:
        details = dict(self.cleaned_data)
        count = details.pop("trials") or 1
        return [details] * count if details["test"] else []


def plan_rows(request: HttpRequest, subject: Subject) -> list[PlanRow]:
    """Starts from the subject's last visit, so that the new one can be compared with it."""
    last = _last_visit(subject)[:MOST_TESTS]
    last += [{}] * (MOST_TESTS - len(last))
    return [PlanRow(request, subject, at, initial) for at, initial in enumerate(last)]


def _last_visit(subject: Subject) -> list[dict[str, Any]]:
    walks = subject.recordings.filter(
        placement__in=dict(ONE_PHONE), from_home=False, excluded_because=""
    )
    day = walks.order_by("-walked_on").values("walked_on")[:1]
    done = walks.filter(walked_on=day).order_by("created_at").values(*REPEATED)
    return [
        {**details, "trials": min(len(list(alike)), MOST_OF_EACH)}
        for details, alike in groupby(done)
    ]


class HomeLinkForm(Form):
    model, model_fields = HomeLink, HOME_DETAILS
    field_order = ["test", "every_days", "placement", "aid", "days"]
    days = forms.IntegerField(
        label="Days that it lasts",
        initial=home.USUAL_DAYS,
        min_value=1,
        max_value=home.MOST_DAYS,
        help_text=f"Up to {home.MOST_DAYS}.",
    )

    def __init__(self, request: HttpRequest, subject: Subject) -> None:
        walks = subject.recordings.filter(placement__in=dict(HANDS_FREE))
        latest = walks.exclude(test__in=ON_THE_SPOT).order_by("-walked_on", "-created_at")
        super().__init__(request, initial=latest.values("placement", "aid").first() or {})


class DeliveryForm(forms.Form):
    """What a phone sends beside its file. Release 1.0.0's page sent only the first two."""

    ticket = forms.CharField(required=False)
    ending = forms.CharField(required=False)
    trial = forms.IntegerField(required=False, min_value=1, max_value=1000)
    secret = forms.CharField(required=False)
    age_s = forms.IntegerField(required=False)
    utc_offset_min = forms.IntegerField(required=False, min_value=-12 * 60, max_value=14 * 60)
