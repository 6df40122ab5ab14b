from django.urls import path

from gaitweb.galleries.views import galleries, subjects

urlpatterns = [
    path("galleries/", galleries.listing, name="galleries"),
    path("galleries/new/", galleries.create, name="gallery-new"),
    path("galleries/<uuid:gallery_id>/", galleries.detail, name="gallery"),
    path("galleries/<uuid:gallery_id>/settings/", galleries.settings, name="gallery-settings"),
    path("subjects/", subjects.listing, name="subjects"),
    path("subjects/new/", subjects.create, name="subject-new"),
    path("subjects/suggestions/", subjects.suggestions, name="subject-suggestions"),
    path("subjects/<uuid:subject_id>/", subjects.detail, name="subject"),
    path("subjects/<uuid:subject_id>/edit/", subjects.edit, name="subject-edit"),
    path("subjects/<uuid:subject_id>/consent/", subjects.consent, name="subject-consent"),
    path("subjects/<uuid:subject_id>/merge/", subjects.merge, name="subject-merge"),
    path("subjects/<uuid:subject_id>/erase/", subjects.erase, name="subject-erase"),
]
