"""Routes of the analyses that need no job."""

from django.urls import path

from calculations.web.analyses import views

urlpatterns = [
    path("", views.index, name="analyses"),
    path("<slug:kind>/", views.analysis, name="analysis"),
]
