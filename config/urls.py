"""The site's top-level routes and error pages."""

from django.urls import include, path

urlpatterns = [
    path("calculator/", include("calculations.web.urls")),
    path("api/v1/", include("certification.api.urls")),
    path("", include("certification.urls")),
]

handler400 = "config.error_pages.bad_request"
handler500 = "config.error_pages.server_error"
