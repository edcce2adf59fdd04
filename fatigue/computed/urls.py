from django.urls import path
from rest_framework.routers import SimpleRouter

from core.views import DeleteView
from fatigue.computed import api, measured_line_views, views
from fatigue.computed.models import TrackLine

_delete_track = DeleteView.as_view(model=TrackLine)

urlpatterns = [
    path("details/<int:pk>/model/", views.overview, name="detail-model"),
    path("details/<int:pk>/model/edit/", views.ModelEdit.as_view(), name="stress-model-edit"),
    path(
        "details/<int:pk>/model/measured/",
        measured_line_views.MeasuredLinePage.as_view(),
        name="stress-model-measured",
    ),
    path("details/<int:pk>/model/passage/", views.passage, name="detail-passage"),
    path("details/<int:pk>/model/apply-ratio/", views.apply_ratio, name="stress-model-ratio"),
    path(
        "details/<int:pk>/model/spectra/new/",
        views.TrainSpectrumCreate.as_view(),
        name="train-spectrum-create",
    ),
    path("stress-models/<int:pk>/delete/", views.ModelDelete.as_view(), name="stress-model-delete"),
    path(
        "stress-models/<int:pk>/tracks/new/", views.TrackCreate.as_view(), name="track-line-create"
    ),
    path("track-lines/<int:pk>/edit/", views.TrackEdit.as_view(), name="track-line-edit"),
    path("track-lines/<int:pk>/delete/", _delete_track, name="track-line-delete"),
    path(
        "train-spectra/<int:pk>/edit/",
        views.TrainSpectrumEdit.as_view(),
        name="train-spectrum-edit",
    ),
    path(
        "train-spectra/<int:pk>/delete/",
        views.SpectrumDelete.as_view(),
        name="train-spectrum-delete",
    ),
]

_router = SimpleRouter()
_router.register("stress-models", api.StressModelViewSet)
_router.register("track-lines", api.TrackLineViewSet)
_router.register("train-spectra", api.TrainSpectrumViewSet)
api_urlpatterns = [
    *_router.urls,
    path("details/<int:id>/passages/", api.PassageList.as_view(), name="detail-passages"),
    path(
        "details/<int:id>/measured-line/",
        measured_line_views.Endpoint.as_view(),
        name="detail-measured-line",
    ),
    path("dynamic-factors/", api.DynamicFactorList.as_view(), name="dynamic-factors"),
]
