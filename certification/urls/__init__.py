"""The application's routes, a module for each area."""

from django.urls import URLPattern, URLResolver, include, path

urlpatterns: list[URLPattern | URLResolver] = [
    path("", include("certification.urls.accounts")),
    path("", include("certification.urls.jobs")),
    path("", include("certification.urls.designer")),
    path("", include("certification.urls.phone")),
    path("", include("certification.urls.records")),
    path("", include("certification.urls.examining")),
    path("", include("certification.urls.analyses")),
]
