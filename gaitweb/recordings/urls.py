from django.urls import path

from gaitweb.recordings.views import changes, listing, result, upload

urlpatterns = [
    path("", listing.walks, name="home"),
    path("upload/", upload.upload, name="upload"),
    path("samples/<str:name>", upload.sample, name="sample"),
    path("walks/<uuid:walk_id>/", result.result, name="walk"),
    path("walks/<uuid:walk_id>/progress/", result.progress, name="walk-progress"),
    path("walks/<uuid:walk_id>/signal/", result.signal, name="walk-signal"),
    path("walks/<uuid:walk_id>/files/<uuid:file_id>/", result.original, name="walk-file"),
    path("walks/<uuid:walk_id>/edit/", changes.edit, name="walk-edit"),
    path("walks/<uuid:walk_id>/reading/", changes.reading, name="walk-reading"),
    path("walks/<uuid:walk_id>/trim/", changes.trim, name="walk-trim"),
    path("walks/<uuid:walk_id>/enrol/", changes.enrol, name="walk-enrol"),
    path("walks/<uuid:walk_id>/move/", changes.move, name="walk-move"),
    path("walks/<uuid:walk_id>/again/", changes.run_again, name="walk-again"),
    path("walks/<uuid:walk_id>/device/", changes.add_device, name="walk-device"),
    path("walks/<uuid:walk_id>/erase/", changes.erase, name="walk-erase"),
]
