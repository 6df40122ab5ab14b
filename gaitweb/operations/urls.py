from django.urls import path

from gaitweb.operations.views import health, phones, queue

urlpatterns = [
    path("queue/", queue.queue, name="queue"),
    path("queue/<slug:kind>/<uuid:job_id>/retry/", queue.retry, name="job-retry"),
    path("phones/", phones.phones, name="phones"),
    path("phones/gaitweb.crt", phones.root_certificate, name="phones-certificate"),
    path("healthz", health.healthz, name="healthz"),
    path("readyz", health.readyz, name="readyz"),
    path("metrics", health.metrics, name="metrics"),
]
