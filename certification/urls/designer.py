"""A job's layouts, and the organisation's parts list."""

from django.urls import path

from certification.views import layouts, parts

urlpatterns = [
    path("jobs/<int:pk>/layout/<str:role>/", layouts.job_layout, name="job-layout"),
    path("parts/", parts.part_list, name="parts"),
    path("parts/new/", parts.edit_part, name="part-new"),
    path("parts/<int:pk>/", parts.edit_part, name="part"),
    path("parts/<int:pk>/remove/", parts.delete_part, name="part-remove"),
]
