from typing import ClassVar

from django import forms
from django.core.exceptions import ValidationError
from django.http import HttpRequest

from gaitweb.accounts.models import User
from gaitweb.galleries.forms import find_subject, subject_field
from gaitweb.galleries.models import Gallery, Subject
from gaitweb.web.editing import MergingForm
from gaitweb.web.forms import Form


class InviteForm(Form):
    model = User
    model_fields: ClassVar[tuple[str, ...]] = ("username", "role")
    field_order = ["username", "role", "is_active"]
    galleries = forms.ModelMultipleChoiceField(
        Gallery.objects.all(),
        required=False,
        widget=forms.CheckboxSelectMultiple,
        help_text="A clinician sees only these. An admin sees all.",
    )


class UserForm(MergingForm, InviteForm):
    model_fields = ("role", "is_active")


class ConsentForm(Form):
    # Posted, not inferred, so that sending the form twice cannot undo it.
    consent = forms.BooleanField(required=False, widget=forms.HiddenInput)


class MergeForm(Form):
    def __init__(self, request: HttpRequest, keep: Subject) -> None:
        asked = request.GET.get("with") or request.GET.get("subject", "")
        super().__init__(request, initial={"subject": asked.strip()})
        self.keep = keep
        self.fields["subject"] = subject_field(keep.gallery, label="The other record's code")

    def clean_subject(self) -> Subject | None:
        return find_subject(self.keep.gallery, self.cleaned_data["subject"])


class EraseForm(Form):
    code = forms.CharField(label="Type the subject's code to confirm")

    def __init__(self, request: HttpRequest, subject: Subject) -> None:
        super().__init__(request)
        self.subject = subject

    def clean_code(self) -> None:
        if self.cleaned_data["code"] != self.subject.code:
            raise ValidationError("That is not this subject's code. Nothing was erased.")


class ResetForm(Form):
    keep_single_sign_on = forms.BooleanField(
        label="Keep their single sign-on",
        required=False,
        initial=True,
        help_text="Untick this if somebody else may have used the account, or to free the sign-in "
        "for another account.",
    )

    def __init__(self, request: HttpRequest, user: User) -> None:
        super().__init__(request)
        if not user.has_single_sign_on:
            del self.fields["keep_single_sign_on"]
