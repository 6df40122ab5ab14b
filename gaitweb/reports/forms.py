from django import forms

from gaitweb.reports.models import Clinic
from gaitweb.reports.services.clinic import MOST_MEGABYTES
from gaitweb.web.forms import Form


class ClinicForm(Form):
    model, model_fields = Clinic, ("name",)
    field_order = ["name", "logo", "remove_logo"]

    logo = forms.FileField(
        required=False,
        widget=forms.FileInput({"accept": "image/png,image/jpeg"}),
        help_text=f"A PNG or JPEG of up to {MOST_MEGABYTES} MB. Choose none to keep today's.",
    )
    remove_logo = forms.BooleanField(label="Remove the logo", required=False)
