from typing import Any, ClassVar

from django import forms
from django.core.exceptions import ValidationError
from django.db.models import QuerySet
from django.http import HttpRequest

from gaitweb.accounts.access import SignedInRequest
from gaitweb.galleries.access import visible
from gaitweb.galleries.forms import find_subject, gallery_field, subject_field
from gaitweb.galleries.models import Subject
from gaitweb.recordings.models import Device, Recording, WalkTest, WalkTiming
from gaitweb.recordings.scored import edges_of, phase_name
from gaitweb.web import reading_words
from gaitweb.web.editing import MergingForm
from gaitweb.web.forms import DayInput, Form
from processing.readers import READ_OPTIONS
from processing.readers.options import CHOICES
from processing.trial import ENTERED, LAPPED, TUG_EDGES, entries_of

CIRCUMSTANCES = (
    *("walked_on", "test", "course_m", "timing", "pace", "aid"),
    *("known_distance_m", "known_steps", "notes"),
)
# A page's script shows each of these fields only with its tests.
_FOR_TESTS = {"course_m": LAPPED, "timing": (WalkTest.TEN_METRE,)}


def as_last_time(walks: QuerySet[Recording]) -> dict[str, Any]:
    """How the latest of a subject's walks was done, so that the next can be compared with it."""
    latest = walks.filter(from_home=False).order_by("-walked_on", "-created_at")
    alike = ("test", "course_m", "timing", "pace", "placement", "aid")
    return dict(latest.values(*alike).first() or {})


class DetailsForm(Form):
    model = Recording
    model_fields: ClassVar[tuple[str, ...]] = ("placement", *CIRCUMSTANCES, "method")
    widgets = {"walked_on": DayInput(), "notes": forms.Textarea({"rows": 2})}

    def __init__(self, *arguments: Any, **options: Any) -> None:
        super().__init__(*arguments, **options)
        self.fields["timing"].required = False
        for name, tests in _FOR_TESTS.items():
            self.fields[name].widget.attrs["data-for-tests"] = " ".join(tests)

    def clean_timing(self) -> str:
        return self.cleaned_data["timing"] or WalkTiming.WHOLE

    def offer_devices(self, devices: QuerySet[Device]) -> None:
        if devices.exists():
            self.fields["device"] = forms.ModelChoiceField(
                devices, required=False, label="Calibrated device", empty_label="None"
            )


class UploadForm(DetailsForm):
    together = forms.BooleanField(
        required=False, label="These files are one recording, a file for each sensor"
    )
    enrol = forms.BooleanField(
        required=False,
        label="Enrol: recognise the subject by this walk from now on",
    )

    def __init__(self, request: SignedInRequest, initial: dict[str, Any]) -> None:
        super().__init__(request, initial=initial)
        self.fields["gallery"] = gallery_field(request.user)
        self.fields["subject"] = subject_field(
            required=False, help_text="Leave blank to ask who the walker is."
        )
        day = self.fields["walked_on"]
        day.initial, day.required = None, False
        day.help_text = "Leave blank to take the date in the file, or today if it holds none."
        self.offer_devices(visible(request.user, Device))

    @property
    def optional_fields(self) -> list[forms.BoundField]:
        names = ("walked_on", "known_distance_m", "known_steps", "method", "device", "notes")
        return [self[name] for name in names if name in self.fields]

    def clean(self) -> dict[str, Any]:
        typed = self.cleaned_data
        if "gallery" in typed and "subject" in typed:
            try:
                typed["subject"] = find_subject(typed["gallery"], typed["subject"])
            except ValidationError as error:
                self.add_error("subject", error)
        if not self.files.getlist("file"):
            raise ValidationError("Choose a file to upload.")
        return typed


class EditForm(MergingForm, DetailsForm):
    def __init__(self, request: HttpRequest, walk: Recording) -> None:
        initial = {"subject": walk.subject and walk.subject.code, "device": walk.device_id}
        super().__init__(request, walk, initial=initial)
        self.walk = walk
        self.fields = {"subject": subject_field(walk.gallery, required=False), **self.fields}
        self.offer_devices(walk.gallery.devices.all())

    def clean_subject(self) -> Subject | None:
        return find_subject(self.walk.gallery, self.cleaned_data["subject"])


class EntriesForm(MergingForm):
    """A clinician's own figures for a test. An edge shows where it stands, until it is moved."""

    model, model_fields = Recording, ("course_m", *ENTERED)

    def __init__(self, request: HttpRequest, walk: Recording) -> None:
        standing_s = edges_of(walk) if walk.test == WalkTest.TUG else {}
        super().__init__(request, walk, initial=standing_s)
        self.walk, taken = walk, entries_of(walk.test)
        shown = ["course_m", *taken] if walk.test in LAPPED else taken
        self.fields = {name: self.fields[name] for name in shown if name in self.fields}
        for name in TUG_EDGES if "edges_s" in taken else ():
            label = f"{phase_name(name)} (s)"
            self.fields[name] = forms.FloatField(label=label, required=False, min_value=0)
            self.fields[name].widget.attrs["data-edge"] = phase_name(name)

    @property
    def edges(self) -> list[forms.BoundField]:
        return [self[name] for name in TUG_EDGES if name in self.fields]

    @property
    def figures(self) -> list[forms.BoundField]:
        return [self[name] for name in self.model_fields if name in self.fields]

    def changes(self) -> dict[str, Any]:
        """For `update_walk`. An edge that was made blank goes back to the sensor."""
        typed = dict(self.cleaned_data)
        if moved := {name: typed.pop(name) for name in TUG_EDGES if name in typed}:
            edges_s = self.walk.edges_s | moved
            typed["edges_s"] = {name: at_s for name, at_s in edges_s.items() if at_s is not None}
        return typed


class TrimForm(MergingForm):
    model, model_fields = Recording, ("trim_start_s", "trim_end_s")


class RestatedTrimForm(Form):
    """A trim, with the distance and the count of the part that is kept."""

    model = Recording
    model_fields = (*TrimForm.model_fields, "known_distance_m", "known_steps")
    restated = forms.BooleanField(initial=True, widget=forms.HiddenInput)

    def clean(self) -> None:
        self.cleaned_data.pop("restated", None)


class DistanceForm(Form):
    # Posted, so that nobody confirms a distance that was changed after they saw it.
    known_distance_m = forms.FloatField(widget=forms.HiddenInput)


class ExclusionForm(MergingForm):
    model, model_fields = Recording, ("excluded_because",)

    def __init__(self, request: HttpRequest, walk: Recording) -> None:
        super().__init__(request, walk)
        self.fields["excluded_because"].required = True


class DeviceForm(Form):
    model, model_fields = Device, ("name",)
    widgets = {"name": forms.TextInput({"placeholder": "Such as Ward phone"})}


class QuestionsForm(Form):
    """Asks only what the reader could not tell from the file."""

    def __init__(self, request: HttpRequest, walk: Recording) -> None:
        super().__init__(request, initial=walk.read_options)
        for question in (walk.open_questions or {}).get("questions", ()):
            field = _answer_field(question["prompt"], question["choices"], "Choose…")
            field.initial = question.get("guess")
            self.fields[question["option"]] = field

    def clean(self) -> None:
        if not self.errors and not any(self.cleaned_data.values()):
            raise ValidationError("Answer the questions, so that the file can be read.")


class ReadingForm(MergingForm):
    """Every reading option, for a file that was read wrongly or an answer that was wrong."""

    def __init__(self, request: HttpRequest, walk: Recording) -> None:
        super().__init__(request, initial=walk.read_options)
        for option, advice in READ_OPTIONS.items():
            choices = list(CHOICES.get(option, {}).items())
            field = _answer_field(reading_words.label(option), choices, "As the file says")
            field.help_text = "" if choices else advice
            self.fields[option] = field


def _answer_field(label: str, choices: list[Any], blank: str) -> forms.Field:
    if choices:
        return forms.ChoiceField(label=label, choices=[("", blank), *choices], required=False)
    return forms.CharField(label=label, required=False, max_length=300)
