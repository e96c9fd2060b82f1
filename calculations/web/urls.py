"""The calculators that need no account."""

from django.urls import include, path

from calculations.web.designer import views

urlpatterns = [
    path("", views.calculator, name="calculator"),
    path("live/", views.live, name="designer-live"),
    path("measuring-sheet/", views.measuring_sheet, name="designer-sheet"),
    path("analyses/", include("calculations.web.analyses.urls")),
]
