from django.http import HttpRequest

from gaitweb.galleries.models import Subject
from gaitweb.recorder.models import ONE_PHONE, WALK_DETAILS, RecorderLink
from gaitweb.web.forms import Form


class LinkForm(Form):
    """Starts from the subject's last walk, so that the new one can be compared with it."""

    model, model_fields = RecorderLink, WALK_DETAILS

    def __init__(self, request: HttpRequest, subject: Subject) -> None:
        walks = subject.recordings.filter(placement__in=dict(ONE_PHONE))
        latest = walks.order_by("-walked_on", "-created_at")
        super().__init__(request, initial=latest.values("test", "pace", "placement", "aid").first())
        if not subject.consent:
            self.fields["enrol"].disabled = True
            self.fields["enrol"].help_text = "Needs the subject's consent to be recorded first."
