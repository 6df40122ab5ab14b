from django.contrib.auth.decorators import login_not_required
from django.urls import path
from django.views.generic import TemplateView
from rest_framework.routers import SimpleRouter

from gaitweb.api.resources import (
    accounts,
    attention,
    devices,
    evaluations,
    exports,
    fhir,
    galleries,
    home_links,
    imports,
    measures,
    recorder,
    recordings,
    subjects,
    visits,
)
from gaitweb.api.schema import schema_view

app_name = "api"

router = SimpleRouter(use_regex_path=False)
router.register("galleries", galleries.GalleryResource, "gallery")
router.register("subjects", subjects.SubjectResource, "subject")
router.register("recordings", recordings.RecordingResource, "recording")
router.register("recorder-links", recorder.RecorderLinkResource, "link")
router.register("attention", attention.AttentionResource, "attention")
router.register("home-links", home_links.HomeLinkResource, "home")
router.register("measures", measures.MeasureResource, "measure")
router.register("devices", devices.DeviceResource, "device")
router.register("evaluations", evaluations.EvaluationResource, "evaluation")
router.register("imports", imports.ImportResource, "import")
router.register("users", accounts.UserResource, "user")
router.register("tokens", accounts.TokenResource, "token")
router.register("audit", accounts.AuditResource, "audit")

files = SimpleRouter(trailing_slash=False, use_regex_path=False)
files.register("galleries", exports.GalleryExports, "gallery")
files.register("subjects", exports.SubjectExports, "subject")
files.register("subjects", visits.SubjectVisits, "subject-day")
files.register("recordings", exports.RecordingExports, "recording")

bundles = SimpleRouter(trailing_slash=False, use_regex_path=False)
bundles.register("subjects", fhir.SubjectBundles, "subject")
bundles.register("recordings", fhir.RecordingBundles, "recording")

urlpatterns = [
    *router.urls,
    *files.urls,
    *bundles.urls,
    # Open to all: they describe the software, and hold no data.
    path("schema/", schema_view, name="schema"),
    path(
        "docs/",
        login_not_required(TemplateView.as_view(template_name="api/docs.html")),
        name="docs",
    ),
]
