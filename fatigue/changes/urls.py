from django.urls import path

from fatigue.changes import api, views

urlpatterns = [
    path("changes/", views.what_changed, name="what-changed"),
    path("changes/monthly/", views.monthly_summary, name="monthly-summary"),
]
api_urlpatterns = [
    path("changes/", api.WhatChangedView.as_view(), name="what-changed"),
    path("changes/monthly/", api.MonthlySummaryView.as_view(), name="monthly-summary"),
]
