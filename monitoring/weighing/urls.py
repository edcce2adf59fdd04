from typing import Any

from django.urls import path
from rest_framework.routers import SimpleRouter

from monitoring.weighing import api, views
from monitoring.weighing.models import KnownVehicle, Lane

_OF_A_BRIDGE: dict[str, tuple[Any, str]] = {
    "": (views.overview, "bridge-weighing"),
    "gauges/": (views.ScaleEdit.as_view(), "weighing-gauges"),
    "lanes/new/": (views.LaneCreate.as_view(), "weighing-lane-create"),
    "vehicles/new/": (views.KnownCreate.as_view(), "known-vehicle-create"),
    "calibrate/": (views.calibrate, "weighing-calibrate"),
    "weigh/": (views.weigh, "weighing-weigh"),
    "collect/": (views.collect, "weighing-collect"),
}
_delete_lane, _delete_known = (
    views.WeighingDelete.as_view(model=model) for model in (Lane, KnownVehicle)
)

urlpatterns = [
    *(
        path(f"bridges/<int:pk>/weighing/{end}", view, name=name)
        for end, (view, name) in _OF_A_BRIDGE.items()
    ),
    path("weighing-lanes/<int:pk>/edit/", views.LaneEdit.as_view(), name="weighing-lane-edit"),
    path("weighing-lanes/<int:pk>/delete/", _delete_lane, name="weighing-lane-delete"),
    path("known-vehicles/<int:pk>/edit/", views.KnownEdit.as_view(), name="known-vehicle-edit"),
    path("known-vehicles/<int:pk>/delete/", _delete_known, name="known-vehicle-delete"),
    path("weighings/<int:pk>/", views.weighing_page, name="weighing"),
    path("weighings/<int:pk>/vehicles.<slug:extension>", views.export, name="weighing-export"),
]

_router = SimpleRouter()
_router.register("weighing-scales", api.ScaleViewSet)
_router.register("weighing-lanes", api.LaneViewSet)
_router.register("known-vehicles", api.KnownVehicleViewSet)
_router.register("weighings", api.WeighingViewSet)
_router.register("weighed-vehicles", api.WeighedVehicleViewSet)
_router.register("bridges", api.BridgeWeighingViewSet, basename="bridge")
api_urlpatterns = _router.urls
