from django.urls import path

from gaitweb.jobs import views

urlpatterns = [
    path("queue/", views.queue, name="queue"),
    path("queue/<slug:kind>/<uuid:job_id>/retry/", views.retry, name="job-retry"),
]
