"""What a phone needs to work with no signal."""

from django.urls import path

from certification.views import files
from certification.views.phone import pages, program

urlpatterns = [
    path("service-worker.js", program.service_worker, name="phone-service-worker"),
    path("phone/", pages.phone_page, name="phone"),
    path("phone/manifest.json", program.manifest, name="phone-manifest"),
    path("phone/engine.js", program.engine_worker, name="phone-engine"),
    path("phone/rules.zip", program.rules, name="phone-rules"),
    path("phone/pages/", pages.common_pages, name="phone-pages"),
    path("phone/pages/<int:pk>/", pages.job_pages, name="phone-job-pages"),
    path("phone/figures/", pages.layout_figures, name="phone-figures"),
    path("jobs/<int:pk>/files/", files.job_files, name="job-files"),
]
