"""The home page, vehicles, jobs and their seven steps."""

from django.urls import path

from certification.procedure import steps
from certification.views import home, issue, jobs, new_job, vehicles
from certification.views.printed_details import printed_details
from certification.views.steps import step_page

urlpatterns = [
    path("", home.home, name="home"),
    path("vehicles/", vehicles.vehicle_list, name="vehicle-list"),
    path("vehicles/<int:pk>/", vehicles.vehicle_page, name="vehicle"),
    path("vehicles/<int:pk>/edit/", vehicles.edit_vehicle, name="vehicle-edit"),
    path("vehicles/<int:pk>/delete/", vehicles.remove_vehicle, name="vehicle-delete"),
    path("jobs/", jobs.job_list, name="job-list"),
    path("jobs/new/", new_job.new_job, name="job-new"),
    path("jobs/<int:pk>/", jobs.job_page, name="job"),
    path("jobs/<int:pk>/route/", step_page, {"step": steps.ROUTE}, name="job-route"),
    path("jobs/<int:pk>/consult/", step_page, {"step": steps.CONSULT}, name="job-consult"),
    path("jobs/<int:pk>/other-codes/", step_page, {"step": steps.OTHER_CODES}, name="job-codes"),
    path("jobs/<int:pk>/work/", step_page, {"step": steps.WORK}, name="job-work"),
    path("jobs/<int:pk>/book/", step_page, {"step": steps.BOOK}, name="job-book"),
    path("jobs/<int:pk>/inspect/", step_page, {"step": steps.INSPECT}, name="job-inspect"),
    path("jobs/<int:pk>/issue/", issue.issue_page, name="job-issue"),
    path("jobs/<int:pk>/drafts/<slug:name>.pdf", issue.draft, name="job-draft"),
    path("jobs/<int:pk>/vehicle/", vehicles.edit_jobs_vehicle, name="job-vehicle"),
    path("jobs/<int:pk>/details/", printed_details, name="job-details"),
    path("jobs/<int:pk>/history/", jobs.history, name="job-history"),
    path("jobs/<int:pk>/cancel/", jobs.confirm_move, {"name": "cancel"}, name="job-cancel"),
    path("jobs/<int:pk>/reopen/", jobs.confirm_move, {"name": "reopen"}, name="job-reopen"),
    path("jobs/<int:pk>/correct/", jobs.confirm_move, {"name": "correct"}, name="job-correct"),
    path(
        "jobs/<int:pk>/correct/abandon/",
        jobs.confirm_move,
        {"name": "abandon_correction"},
        name="job-abandon-correction",
    ),
    path("evidence/<int:pk>/", jobs.evidence, name="evidence"),
    path("evidence/<int:pk>/preview/", jobs.evidence, {"preview": True}, name="evidence-preview"),
]
