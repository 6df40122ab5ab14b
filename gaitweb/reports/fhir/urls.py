from django.urls import path

from gaitweb.reports.fhir import bundles, views
from gaitweb.reports.views.files import walk_file

urlpatterns = [
    path("walks/<uuid:walk_id>/fhir/", walk_file, {"export": bundles.of_walk}, "walk-fhir"),
    path("subjects/<uuid:subject_id>/fhir/", views.download, name="subject-fhir"),
    path("subjects/<uuid:subject_id>/visits/<day:day>/fhir/", views.download, name="visit-fhir"),
]
