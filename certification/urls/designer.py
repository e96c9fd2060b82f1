"""A job's layouts, the build sheet, and the organisation's parts list."""

from django.urls import path

from certification.views import build_sheet, layouts, parts

urlpatterns = [
    path("jobs/<int:pk>/layout/<str:role>/", layouts.job_layout, name="job-layout"),
    path("jobs/<int:pk>/build-sheet.pdf", build_sheet.from_job, name="job-build-sheet"),
    path("calculator/build-sheet.pdf", build_sheet.from_designer, name="build-sheet"),
    path("parts/", parts.part_list, name="parts"),
    path("parts/new/", parts.edit_part, name="part-new"),
    path("parts/<int:pk>/", parts.edit_part, name="part"),
    path("parts/<int:pk>/remove/", parts.delete_part, name="part-remove"),
]
