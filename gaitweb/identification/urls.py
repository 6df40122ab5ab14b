from django.urls import path

from gaitweb.identification.views import evaluation, health

urlpatterns = [
    path("galleries/<uuid:gallery_id>/health/", health.health, name="health"),
    path("galleries/<uuid:gallery_id>/evaluation/", evaluation.evaluation, name="evaluation"),
    path(
        "galleries/<uuid:gallery_id>/evaluation/progress/",
        evaluation.progress,
        name="evaluation-progress",
    ),
    path("galleries/<uuid:gallery_id>/map/", evaluation.similarity_map, name="similarity-map"),
]
