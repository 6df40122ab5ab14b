from uuid import UUID

from django.http import HttpResponse
from django.shortcuts import get_object_or_404, render

from gaitweb.accounts.access import SignedInRequest, admin_only
from gaitweb.galleries.access import galleries_of
from gaitweb.galleries.models import SUBJECT_TEXT
from gaitweb.identification.services.health import confusions, latest_evaluation, poorly_enrolled
from gaitweb.identification.services.resemblance import questions_in
from gaitweb.jobs.models import Status
from gaitweb.web.pages import page_of, searched


@admin_only
def health(request: SignedInRequest, gallery_id: UUID) -> HttpResponse:
    gallery = get_object_or_404(galleries_of(request.user), pk=gallery_id)
    context = {
        "gallery": gallery,
        "page": page_of(request, searched(request, poorly_enrolled(gallery), *SUBJECT_TEXT)),
        "questions": questions_in(gallery),
        "renewal": gallery.renewals.exclude(status=Status.DONE).first(),
        "confusions": confusions(gallery),
        "evaluation": latest_evaluation(gallery),
    }
    return render(request, "identification/health.html", context)
