from django.urls import path
from rest_framework.routers import SimpleRouter

from fatigue.vibration import api, views
from fatigue.vibration.models import Analysis, SpringFit, Sweep

_BRIDGE = "bridges/<int:pk>/vibration/"
_ANALYSIS, _FIT, _SWEEP = (
    f"{name}/<int:pk>/" for name in ("vibration-analyses", "spring-fits", "speed-sweeps")
)

urlpatterns = [
    path(_BRIDGE, views.overview, name="bridge-vibration"),
    path(f"{_BRIDGE}analyse/", views.NewAnalysis.as_view(), name="vibration-analysis-create"),
    path(f"{_BRIDGE}springs/", views.NewFit.as_view(), name="vibration-fit-create"),
    path(f"{_BRIDGE}sweep/", views.NewSweep.as_view(), name="vibration-sweep-create"),
    path(_ANALYSIS, views.analysis_page, name="vibration-analysis"),
    path(f"{_ANALYSIS}edit/", views.EditAnalysis.as_view(), name="vibration-analysis-edit"),
    path(
        f"{_ANALYSIS}delete/",
        views.VibrationDelete.as_view(model=Analysis),
        name="vibration-analysis-delete",
    ),
    path(f"{_FIT}apply/", views.apply_springs, name="vibration-fit-apply"),
    path(
        f"{_FIT}delete/",
        views.VibrationDelete.as_view(model=SpringFit),
        name="vibration-fit-delete",
    ),
    path(_SWEEP, views.sweep_page, name="vibration-sweep"),
    path(f"{_SWEEP}edit/", views.EditSweep.as_view(), name="vibration-sweep-edit"),
    path(
        f"{_SWEEP}delete/",
        views.VibrationDelete.as_view(model=Sweep),
        name="vibration-sweep-delete",
    ),
]

_router = SimpleRouter()
_router.register("vibration-analyses", api.AnalysisViewSet, basename="vibration-analysis")
_router.register("spring-fits", api.SpringFitViewSet)
_router.register("speed-sweeps", api.SweepViewSet)
api_urlpatterns = _router.urls
