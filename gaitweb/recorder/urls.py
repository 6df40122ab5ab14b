from django.urls import path

from gaitweb.recorder.views import clinician, home_links, phone

urlpatterns = [
    path("subjects/<uuid:subject_id>/record/", clinician.record, name="subject-record"),
    path("recorder-links/<uuid:link_id>/", clinician.arrival, name="recorder-arrival"),
    path("recorder-links/<uuid:link_id>/cancel/", clinician.cancel, name="recorder-cancel"),
    path("record/<slug:secret>/", phone.recorder, name="recorder"),
    path("record/<slug:secret>/walk/", phone.deliver, name="recorder-deliver"),
    path("record/<slug:secret>/skip/", phone.skip, name="recorder-skip"),
    path("subjects/<uuid:subject_id>/home/", home_links.listed, name="subject-home"),
    path("home-links/<uuid:home_id>/revoke/", home_links.revoke, name="home-revoke"),
    path("home-links/<uuid:home_id>/take-over/", home_links.take_over, name="home-take-over"),
    path("from-home/", phone.from_home, name="from-home"),
    path("from-home/open/", phone.open_at_home, name="from-home-open"),
    path("from-home/walk/", phone.deliver_from_home, name="from-home-deliver"),
]
