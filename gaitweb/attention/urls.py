from django.urls import path

from gaitweb.attention import views

urlpatterns = [
    path("attention/", views.everything, name="attention"),
    path("attention/summary/", views.summary, name="attention-summary"),
    path("subjects/<uuid:subject_id>/seen/", views.seen, name="subject-seen"),
]
