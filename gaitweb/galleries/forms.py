from typing import Any, ClassVar

from django import forms
from django.core.exceptions import ValidationError
from django.http import HttpRequest
from django.urls import reverse

from gaitweb.accounts.access import SignedInRequest
from gaitweb.accounts.models import Role, User
from gaitweb.galleries.access import galleries_of
from gaitweb.galleries.models import Gallery, Subject, height_doubt
from gaitweb.galleries.services.subjects import DETAILS, called
from gaitweb.web.editing import MergingForm
from gaitweb.web.forms import Form


def gallery_field(user: User) -> forms.ModelChoiceField:
    return forms.ModelChoiceField(galleries_of(user).filter(archived=False), empty_label=None)


class SubjectCodeInput(forms.TextInput):
    """A typed code with suggestions, since a gallery may be too large for a menu."""

    template_name = "galleries/subject_code.html"
    gallery: Gallery | None = None  # where the form has no gallery field

    def get_context(self, name: str, value: Any, attrs: Any) -> dict[str, Any]:
        query = f"?gallery={self.gallery.pk}" if self.gallery else ""
        suggestions = {"suggestions_url": reverse("subject-suggestions") + query}
        return super().get_context(name, value, attrs) | suggestions


def subject_field(gallery: Gallery | None = None, **options: Any) -> forms.CharField:
    widget = SubjectCodeInput({"placeholder": "Type a code or name"})
    widget.gallery = gallery
    return forms.CharField(widget=widget, max_length=300, **options)


def find_subject(gallery: Gallery, text: str) -> Subject | None:
    return called(gallery, text) if text else None


class NewGalleryForm(Form):
    model = Gallery
    model_fields: ClassVar[tuple[str, ...]] = ("name",)
    field_order = ["name", "members", "strictness", "keep_fresh", "voting_weights"]
    members = forms.ModelMultipleChoiceField(
        User.objects.filter(role=Role.CLINICIAN),
        required=False,
        widget=forms.CheckboxSelectMultiple,
        help_text="The clinicians who may see this gallery. Admins see every gallery.",
    )


class GalleryForm(MergingForm, NewGalleryForm):
    model_fields = ("name", "strictness", "keep_fresh", "archived")
    voting_weights = forms.CharField(
        required=False,
        widget=forms.TextInput({"placeholder": "2 2 1"}),
        help_text="For Sun's method only: frequency, symmetry, range and, if it should not "
        "adapt by itself, curve similarity. Blank means the paper's own.",
    )

    def __init__(self, request: HttpRequest, gallery: Gallery) -> None:
        weights = " ".join(f"{weight:g}" for weight in gallery.voting_weights or ())
        initial = {"members": gallery.members.all(), "voting_weights": weights}
        super().__init__(request, gallery, initial=initial)
        self.fields["archived"].help_text = "An archived gallery can be read, but takes no changes."

    def clean_voting_weights(self) -> list[float] | None:
        words = self.cleaned_data["voting_weights"].replace(",", " ").split()
        try:
            return [float(word) for word in words] or None
        except ValueError:
            raise ValidationError("Give three or four numbers, such as 2 2 1.") from None


class VouchingBox(forms.CheckboxInput):
    """Starts empty each time, and sends the value that it vouches for."""

    def value_from_datadict(self, data: Any, files: Any, name: str) -> bool:
        return False


class SubjectDetailsForm(Form):
    """Takes a very unusual height only once it is said to be right."""

    model = Subject
    model_fields: ClassVar[tuple[str, ...]] = ("code", *DETAILS)
    field_order = ["code", "name", "birth_year", "sex", "height_m", "right_height_m"]
    # Holds the height that was asked about, so that a tick never vouches for another.
    right_height_m = forms.FloatField(required=False, widget=forms.HiddenInput)

    def clean(self) -> None:
        typed = self.cleaned_data
        height_m, vouched_m = typed.get("height_m"), typed.pop("right_height_m", None)
        if not (doubt := height_doubt(height_m, typed.get("birth_year"))):
            return
        if vouched_m == height_m:
            typed["height_confirmed"] = True
        elif not (self.initial.get("height_confirmed") and height_m == self.initial["height_m"]):
            self.add_error("height_m", f"{doubt} Correct it, or tick the box if it is right.")
            box = self["right_height_m"]
            box.label, box.field.widget = (
                f"{height_m:g} m is right",
                VouchingBox({"value": height_m}),
            )


class SubjectForm(MergingForm, SubjectDetailsForm):
    def __init__(self, request: HttpRequest, subject: Subject) -> None:
        super().__init__(request, subject, initial={"height_confirmed": subject.height_confirmed})


class NewSubjectForm(SubjectDetailsForm):
    model_fields = ("code", *DETAILS, "consent")

    def __init__(self, request: SignedInRequest, gallery: Gallery | None) -> None:
        super().__init__(request, initial={"gallery": gallery})
        self.fields = {"gallery": gallery_field(request.user), **self.fields}
