from django.urls import path

from gaitweb.recorder.views import clinician, phone

urlpatterns = [
    path("subjects/<uuid:subject_id>/record/", clinician.record, name="subject-record"),
    path("recorder-links/<uuid:link_id>/", clinician.arrival, name="recorder-arrival"),
    path("recorder-links/<uuid:link_id>/cancel/", clinician.cancel, name="recorder-cancel"),
    path("record/<slug:secret>/", phone.recorder, name="recorder"),
    path("record/<slug:secret>/walk/", phone.deliver, name="recorder-deliver"),
]
