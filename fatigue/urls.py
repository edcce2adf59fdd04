from django.urls import path
from rest_framework.routers import SimpleRouter

from core.views import DeleteView
from fatigue import views
from fatigue.api.bridges import BridgeViewSet
from fatigue.api.details import DetailViewSet
from fatigue.api.spectra import GivenSpectrumViewSet
from fatigue.dashboard import network, results
from fatigue.models import GivenSpectrum

urlpatterns = [
    path("", network.network, name="network"),
    path("export/", network.export, name="network-export"),
    path("pending/", network.pending_panel, name="network-pending"),
    path("lines/", network.line_list, name="line-list"),
    path("lines/<int:pk>/", network.line_page, name="line"),
    path("bridges/<int:pk>/", results.bridge_page, name="bridge"),
    path("bridges/<int:pk>/assess/", results.reassess, name="bridge-assess"),
    path("details/<int:pk>/", results.detail_page, name="detail"),
    path("details/<int:pk>/spectra/new/", views.SpectrumCreate.as_view(), name="spectrum-create"),
    path("spectra/<int:pk>/edit/", views.SpectrumEdit.as_view(), name="spectrum-edit"),
    path(
        "spectra/<int:pk>/delete/", DeleteView.as_view(model=GivenSpectrum), name="spectrum-delete"
    ),
]

_router = SimpleRouter()
_router.register("bridges", BridgeViewSet)
_router.register("details", DetailViewSet)
_router.register("yearly-spectra", GivenSpectrumViewSet)
api_urlpatterns = _router.urls
