from django.urls import path

from gaitweb.imports import views

urlpatterns = [
    path("galleries/<uuid:gallery_id>/imports/", views.imports, name="imports"),
    path("imports/<uuid:import_id>/", views.report, name="import"),
    path("imports/<uuid:import_id>/progress/", views.progress, name="import-progress"),
]
