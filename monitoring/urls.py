from django.urls import path
from rest_framework.routers import SimpleRouter

from core.views import DeleteView
from monitoring import api, views
from monitoring.models import Exclusion, ReadingChoice, Recording, Sensor
from monitoring.review import api as decision_api
from monitoring.review import views as decision_views
from monitoring.upload import views as upload_views

urlpatterns = [
    path("upload/", upload_views.choose_bridge, name="upload"),
    path("upload/<int:pk>/", upload_views.follow, name="upload-review"),
    path("bridges/<int:pk>/upload/", upload_views.drop, name="bridge-upload"),
    path("bridges/<int:pk>/monitoring/", views.overview, name="bridge-monitoring"),
    path("bridges/<int:pk>/sensors/new/", views.SensorCreate.as_view(), name="sensor-create"),
    path("sensors/<int:pk>/signal/", views.signal_page, name="sensor-signal"),
    path("sensors/<int:pk>/edit/", views.SensorEdit.as_view(), name="sensor-edit"),
    path("sensors/<int:pk>/delete/", DeleteView.as_view(model=Sensor), name="sensor-delete"),
    path("details/<int:pk>/gauges/", views.gauges, name="detail-gauges"),
    path("recordings/<int:pk>/", views.recording_page, name="recording"),
    path("recordings/<int:pk>/file/", views.download, name="recording-file"),
    path("recordings/<int:pk>/reading/", upload_views.reread, name="recording-reading"),
    path(
        "recordings/<int:pk>/withdraw/",
        views.set_withdrawn,
        {"withdrawn": True},
        "recording-withdraw",
    ),
    path(
        "recordings/<int:pk>/restore/",
        views.set_withdrawn,
        {"withdrawn": False},
        "recording-restore",
    ),
    path(
        "recordings/<int:pk>/delete/", DeleteView.as_view(model=Recording), name="recording-delete"
    ),
    path(
        "bridges/<int:pk>/exclusions/new/", views.ExclusionCreate.as_view(), name="exclusion-create"
    ),
    path("exclusions/<int:pk>/edit/", views.ExclusionEdit.as_view(), name="exclusion-edit"),
    path(
        "exclusions/<int:pk>/delete/", DeleteView.as_view(model=Exclusion), name="exclusion-delete"
    ),
    path(
        "bridges/<int:pk>/failed-uploads/dismiss/",
        decision_views.dismiss_uploads,
        name="uploads-dismiss",
    ),
    path(
        "bridges/<int:pk>/traffic-statements/new/",
        decision_views.state_traffic,
        name="traffic-statement-create",
    ),
    path(
        "traffic-statements/<int:pk>/withdraw/",
        decision_views.withdraw_statement,
        name="traffic-statement-withdraw",
    ),
    path(
        "reading-choices/<int:pk>/delete/",
        DeleteView.as_view(model=ReadingChoice),
        name="reading-choice-delete",
    ),
]

_router = SimpleRouter()
_router.register("sensors", api.SensorViewSet)
_router.register("recordings", api.RecordingViewSet)
_router.register("exclusions", api.ExclusionViewSet)
_router.register("reading-choices", api.ReadingChoiceViewSet)
_router.register("traffic-statements", decision_api.TrafficStatementViewSet)
api_urlpatterns = [
    *_router.urls,
    path(
        "recordings/<int:id>/dismiss/",
        decision_api.DismissalView.as_view(),
        name="recording-dismiss",
    ),
    path("bridges/<int:id>/cover/", api.CoverView.as_view(), name="bridge-cover"),
]
