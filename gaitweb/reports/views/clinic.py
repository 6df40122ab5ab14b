from django.contrib import messages
from django.http import HttpResponse
from django.shortcuts import redirect, render

from gaitweb.accounts.access import SignedInRequest, admin_only
from gaitweb.reports.forms import ClinicForm
from gaitweb.reports.models import Clinic
from gaitweb.reports.services.clinic import update


@admin_only
def edit(request: SignedInRequest) -> HttpResponse:
    clinic = Clinic.current()
    form = ClinicForm(request, clinic)
    if not clinic.logo:
        del form.fields["remove_logo"]
    if form.is_valid():
        with form.catching():
            update(request.user, **form.cleaned_data)
            messages.success(request, "Saved. Reports made from now on carry this heading.")
            return redirect(clinic)
    return render(request, "reports/clinic.html", {"form": form, "clinic": clinic})
