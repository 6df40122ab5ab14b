from django.urls import path

from gaitweb.reports.services import exports
from gaitweb.reports.views import clinic, comparison, files, subject, visits

WALK, SUBJECT = "walks/<uuid:walk_id>", "subjects/<uuid:subject_id>"
GALLERY = "galleries/<uuid:gallery_id>"
FILES = [
    (f"{WALK}/report.pdf", files.walk_file, exports.walk_report, "walk-report"),
    (f"{WALK}/steps.csv", files.walk_file, exports.steps_csv, "walk-steps"),
    (f"{WALK}/result.json", files.walk_file, exports.result_json, "walk-json"),
    (f"{SUBJECT}/walks.csv", files.subject_file, exports.walks_csv, "subject-csv"),
    (f"{SUBJECT}/walks.json", files.subject_file, exports.walks_json, "subject-json"),
    (f"{GALLERY}/walks.csv", files.gallery_file, exports.walks_csv, "gallery-csv"),
    (f"{GALLERY}/walks.json", files.gallery_file, exports.walks_json, "gallery-json"),
]

urlpatterns = [
    path(f"{SUBJECT}/", subject.detail, name="subject"),
    path(f"{SUBJECT}/figures/", subject.figures, name="subject-figures"),
    path(f"{SUBJECT}/visits/", visits.listing, name="visits"),
    path(f"{SUBJECT}/visits/<day:day>/", visits.detail, name="visit"),
    path(f"{SUBJECT}/visits/<day:day>/report.pdf", files.visit_report, name="visit-report"),
    path(f"{WALK}/standing/", visits.standing, name="walk-standing"),
    path("clinic/", clinic.edit, name="clinic"),
    *(path(route, view, {"export": export}, name) for route, view, export, name in FILES),
    path(f"{SUBJECT}/all-data.zip", files.everything, name="subject-all-data"),
    path(f"{WALK}/compare/", comparison.compare, name="walk-compare"),
]
