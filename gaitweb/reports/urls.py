from django.urls import path

from gaitweb.reports import views
from gaitweb.reports.services import exports

WALK, SUBJECT = "walks/<uuid:walk_id>", "subjects/<uuid:subject_id>"
GALLERY = "galleries/<uuid:gallery_id>"
FILES = [
    (f"{WALK}/report.pdf", views.walk_file, exports.walk_report, "walk-report"),
    (f"{WALK}/steps.csv", views.walk_file, exports.steps_csv, "walk-steps"),
    (f"{WALK}/result.json", views.walk_file, exports.result_json, "walk-json"),
    (f"{SUBJECT}/walks.csv", views.subject_file, exports.walks_csv, "subject-csv"),
    (f"{SUBJECT}/walks.json", views.subject_file, exports.walks_json, "subject-json"),
    (f"{GALLERY}/walks.csv", views.gallery_file, exports.walks_csv, "gallery-csv"),
    (f"{GALLERY}/walks.json", views.gallery_file, exports.walks_json, "gallery-json"),
]

urlpatterns = [
    *(path(route, view, {"export": export}, name) for route, view, export, name in FILES),
    path(f"{SUBJECT}/all-data.zip", views.everything, name="subject-all-data"),
    path(f"{WALK}/compare/", views.compare, name="walk-compare"),
]
