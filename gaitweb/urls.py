from django.urls import include, path

urlpatterns = [
    path("", include("gaitweb.accounts.urls")),
    path("", include("gaitweb.galleries.urls")),
    path("", include("gaitweb.identification.urls")),
    path("", include("gaitweb.workflows.urls")),
    path("", include("gaitweb.imports.urls")),
    path("", include("gaitweb.recorder.urls")),
    path("", include("gaitweb.reports.urls")),
    path("", include("gaitweb.reports.fhir.urls")),
    path("", include("gaitweb.attention.urls")),
    path("", include("gaitweb.operations.urls")),
    path("api/v1/", include("gaitweb.api.urls")),
]

handler400 = "gaitweb.web.errors.bad_request"
handler404 = "gaitweb.web.errors.not_found"
handler500 = "gaitweb.web.errors.server_error"
