"""Routes of a job's attached analyses."""

from django.urls import path

from certification.views import analyses

urlpatterns = [
    path("jobs/<int:pk>/analyses/", analyses.job_analyses, name="job-analyses"),
    path("jobs/<int:pk>/analyses/new/<slug:kind>/", analyses.new_analysis, name="job-analysis-new"),
    path("jobs/<int:pk>/analyses/<int:analysis_pk>/", analyses.analysis, name="job-analysis"),
    path(
        "jobs/<int:pk>/analyses/<int:analysis_pk>/remove/",
        analyses.remove_analysis,
        name="job-analysis-remove",
    ),
]
