"""Routes of sealed records."""

from django.urls import path

from certification.views.records import disposal, record, roadside, search

urlpatterns = [
    path("records/", search.search, name="record-search"),
    path("records/export.csv", search.spreadsheet, name="record-search-csv"),
    path("records/pack.zip", search.search_pack, name="record-search-pack"),
    path("records/checkpoint.json", search.checkpoint, name="record-checkpoint"),
    path("records/expired/", disposal.expired, name="record-disposal"),
    path("records/<int:pk>/", record.record_page, name="record"),
    path("records/<int:pk>/documents/<slug:name>/", record.document, name="record-document"),
    path("records/<int:pk>/evidence/<slug:sha256>/", record.evidence, name="record-evidence"),
    path(
        "records/<int:pk>/layouts/<slug:role>/<int:number>/",
        record.revision,
        name="record-revision",
    ),
    path("records/<int:pk>/pack.zip", record.pack, name="record-pack"),
    path("records/<int:pk>/recalculate/", record.recalculation, name="record-recalculate"),
    path("records/<int:pk>/visits/", record.visits, name="record-visits"),
    path("records/<int:pk>/dispose/", disposal.dispose_of, name="record-dispose"),
    # Printed on certificates for good, and short to keep the QR code coarse.
    path("c/<slug:token>/", roadside.roadside, name="roadside"),
]
