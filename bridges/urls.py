from typing import Any

from django.urls import path
from rest_framework.routers import SimpleRouter

from bridges import api, views
from bridges.bin.views import DeleteToBin
from bridges.models import Bridge, Detail, Line, Member, Repair
from core.views import DeleteView, HistoryView


def _history(model: type, base: str) -> Any:
    return HistoryView.as_view(model=model, base_template=f"bridges/{base}_base.html")


urlpatterns = [
    path("lines/new/", views.LineCreate.as_view(), name="line-create"),
    path("lines/<int:pk>/edit/", views.LineEdit.as_view(), name="line-edit"),
    path("lines/<int:pk>/delete/", views.LineDelete.as_view(), name="line-delete"),
    path("lines/<int:pk>/history/", _history(Line, "line"), name="line-history"),
    path("bridges/new/", views.BridgeCreate.as_view(), name="bridge-create"),
    path("bridges/<int:pk>/edit/", views.BridgeEdit.as_view(), name="bridge-edit"),
    path("bridges/<int:pk>/delete/", views.BridgeDelete.as_view(), name="bridge-delete"),
    path("bridges/<int:pk>/history/", _history(Bridge, "bridge"), name="bridge-history"),
    path("bridges/<int:pk>/members/new/", views.MemberCreate.as_view(), name="member-create"),
    path("members/<int:pk>/edit/", views.MemberEdit.as_view(), name="member-edit"),
    path("members/<int:pk>/delete/", DeleteToBin.as_view(model=Member), name="member-delete"),
    path("members/<int:pk>/details/new/", views.DetailCreate.as_view(), name="detail-create"),
    path("members/<int:pk>/repairs/new/", views.RepairCreate.as_view(), name="repair-create"),
    path("details/<int:pk>/edit/", views.DetailEdit.as_view(), name="detail-edit"),
    path("details/<int:pk>/delete/", DeleteToBin.as_view(model=Detail), name="detail-delete"),
    path("details/<int:pk>/history/", _history(Detail, "detail"), name="detail-history"),
    path("repairs/<int:pk>/edit/", views.RepairEdit.as_view(), name="repair-edit"),
    path("repairs/<int:pk>/delete/", DeleteView.as_view(model=Repair), name="repair-delete"),
    path("curves/", views.curve_list, name="curve-list"),
    path("curves/new/", views.CurveCreate.as_view(), name="curve-create"),
    path("curves/<int:pk>/edit/", views.CurveEdit.as_view(), name="curve-edit"),
    path("curves/<int:pk>/delete/", views.CurveDelete.as_view(), name="curve-delete"),
    path("curves/<str:key>/", views.curve_page, name="curve"),
]

_router = SimpleRouter()
_router.register("lines", api.LineViewSet)
_router.register("members", api.MemberViewSet)
_router.register("repairs", api.RepairViewSet)
_router.register("curves", api.CurveViewSet, basename="curve")
_router.register("custom-curves", api.CustomCurveViewSet)
api_urlpatterns = _router.urls
