from django.urls import path
from rest_framework.routers import SimpleRouter

from bridges.inspections import api, views
from bridges.inspections.models import Photograph
from core.views import DeleteView

urlpatterns = [
    path("bridges/<int:pk>/inspections/", views.bridge_inspections, name="bridge-inspections"),
    path(
        "bridges/<int:pk>/inspections/new/",
        views.InspectionCreate.as_view(),
        name="inspection-create",
    ),
    path("inspections/<int:pk>/", views.inspection_page, name="inspection"),
    path("inspections/<int:pk>/edit/", views.InspectionEdit.as_view(), name="inspection-edit"),
    path(
        "inspections/<int:pk>/delete/", views.InspectionDelete.as_view(), name="inspection-delete"
    ),
    path(
        "inspections/<int:pk>/findings/new/", views.FindingCreate.as_view(), name="finding-create"
    ),
    path("findings/<int:pk>/edit/", views.FindingEdit.as_view(), name="finding-edit"),
    path("findings/<int:pk>/delete/", views.FindingDelete.as_view(), name="finding-delete"),
    path("cracks/<int:pk>/rename/", views.CrackEdit.as_view(), name="crack-rename"),
    path("photographs/<int:pk>/edit/", views.PhotographEdit.as_view(), name="photograph-edit"),
    path(
        "photographs/<int:pk>/delete/",
        DeleteView.as_view(model=Photograph),
        name="photograph-delete",
    ),
    path("photographs/<int:pk>/<slug:size>/", views.photograph, name="photograph"),
]

_router = SimpleRouter()
_router.register("inspections", api.InspectionViewSet)
_router.register("findings", api.FindingViewSet)
_router.register("cracks", api.CrackViewSet)
_router.register("photographs", api.PhotographViewSet)
api_urlpatterns = _router.urls
