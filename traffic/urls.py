from typing import Any

from django.urls import path
from rest_framework.routers import SimpleRouter

from bridges.models import Bridge, Line
from core.views import DeleteView
from traffic import api, stock_views, views
from traffic.models import CustomTrain, CustomVehicle, Period

_OWNERS: dict[str, dict[str, Any]] = {
    "line": {"owner_model": Line},
    "bridge": {"owner_model": Bridge},
}
_FORMS: dict[str, Any] = {
    "add": views.PeriodCreate,
    "import": views.TrafficImport,
    "settings": views.HistorySettings,
    "standard": views.StandardMix,
}

urlpatterns = [
    *(
        path(f"{kind}s/<int:pk>/traffic/", views.traffic_page, owner, name=f"{kind}-traffic")
        for kind, owner in _OWNERS.items()
    ),
    *(
        path(f"{kind}s/<int:pk>/traffic/{verb}/", view.as_view(), owner, f"{kind}-traffic-{verb}")
        for kind, owner in _OWNERS.items()
        for verb, view in _FORMS.items()
    ),
    path(
        "bridges/<int:pk>/traffic/copy/", views.CopyFromLine.as_view(), name="bridge-traffic-copy"
    ),
    path("traffic/<int:pk>/delete/", views.HistoryDelete.as_view(), name="traffic-delete"),
    path("traffic/<int:pk>/periods.<slug:extension>", views.export, name="traffic-export"),
    path("traffic/periods/<int:pk>/edit/", views.PeriodEdit.as_view(), name="traffic-period-edit"),
    path(
        "traffic/periods/<int:pk>/delete/",
        DeleteView.as_view(model=Period),
        name="traffic-period-delete",
    ),
    path("trains/", stock_views.train_list, name="train-list"),
    path("trains/new/", stock_views.TrainCreate.as_view(), name="train-create"),
    path("trains/<int:pk>/edit/", stock_views.TrainEdit.as_view(), name="train-edit"),
    path(
        "trains/<int:pk>/delete/",
        stock_views.StockDelete.as_view(model=CustomTrain),
        name="train-delete",
    ),
    path("trains/vehicles/new/", stock_views.VehicleCreate.as_view(), name="vehicle-create"),
    path("trains/vehicles/<int:pk>/edit/", stock_views.VehicleEdit.as_view(), name="vehicle-edit"),
    path(
        "trains/vehicles/<int:pk>/delete/",
        stock_views.StockDelete.as_view(model=CustomVehicle),
        name="vehicle-delete",
    ),
    path("trains/<str:key>/", stock_views.train_page, name="train"),
]

_router = SimpleRouter()
_router.register("traffic-histories", api.HistoryViewSet)
_router.register("traffic-periods", api.PeriodViewSet, basename="traffic-period")
_router.register("traffic-mixes", api.MixViewSet, basename="traffic-mix")
_router.register("trains", api.TrainViewSet, basename="train")
_router.register("vehicles", api.VehicleViewSet, basename="vehicle")
_router.register("custom-trains", api.CustomTrainViewSet)
_router.register("custom-vehicles", api.CustomVehicleViewSet)
api_urlpatterns = [
    *_router.urls,
    *(
        path(f"{kind}s/<int:pk>/traffic/", api.TrafficByYear.as_view(), owner, f"{kind}-traffic")
        for kind, owner in _OWNERS.items()
    ),
]
