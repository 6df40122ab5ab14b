from django.urls import include, path

from gaitweb.web import health

urlpatterns = [
    path("", include("gaitweb.accounts.urls")),
    path("", include("gaitweb.galleries.urls")),
    path("", include("gaitweb.recordings.urls")),
    path("", include("gaitweb.identification.urls")),
    path("", include("gaitweb.imports.urls")),
    path("", include("gaitweb.recorder.urls")),
    path("", include("gaitweb.reports.urls")),
    path("", include("gaitweb.jobs.urls")),
    path("api/v1/", include("gaitweb.api.urls")),
    path("healthz", health.healthz, name="healthz"),
    path("readyz", health.readyz, name="readyz"),
    path("metrics", health.metrics, name="metrics"),
]

handler400 = "gaitweb.web.errors.bad_request"
handler404 = "gaitweb.web.errors.not_found"
handler500 = "gaitweb.web.errors.server_error"
