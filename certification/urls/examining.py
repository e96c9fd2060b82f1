"""What an examiner keeps and does beside the sealed record: advice, and handing over."""

from django.urls import path

from certification.views.records import examiner_notes, handover

urlpatterns = [
    path("records/advice/", examiner_notes.job_list, name="examiner-notes"),
    path("records/advice/<int:pk>/", examiner_notes.job_notes, name="examiner-notes-job"),
    path(
        "records/advice/layouts/<int:pk>/", examiner_notes.note_layout, name="examiner-note-layout"
    ),
    path("records/<int:pk>/handover/", handover.handover, name="record-handover"),
    path("records/<int:pk>/to-print.pdf", handover.printable_copy, name="record-printable"),
]
