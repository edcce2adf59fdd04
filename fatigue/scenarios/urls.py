from django.urls import path
from rest_framework.routers import SimpleRouter

from fatigue.scenarios import api, views

urlpatterns = [
    path("forecast/", views.forecast_page, name="forecast"),
    path("forecast/bridges/", views.forecast_bridges, name="forecast-bridges"),
    path("scenarios/", views.ScenarioList.as_view(), name="scenario-list"),
    path("scenarios/new/", views.NewScenario.as_view(), name="scenario-create"),
    path("scenarios/<int:pk>/", views.page, name="scenario"),
    path("scenarios/<int:pk>/edit/", views.EditScenario.as_view(), name="scenario-edit"),
    path("scenarios/<int:pk>/delete/", views.DeleteScenario.as_view(), name="scenario-delete"),
    path("scenarios/<int:pk>/run/", views.run, name="scenario-run"),
    path("scenarios/<int:pk>/export/", views.export, name="scenario-export"),
    path("scenarios/<int:pk>/bridges/<int:bridge>/", views.bridge_page, name="scenario-bridge"),
]

_router = SimpleRouter()
_router.register("scenarios", api.ScenarioViewSet)
_router.register("monitoring-candidates", api.CandidateViewSet)
api_urlpatterns = [
    path("forecast/", api.ForecastView.as_view(), name="forecast"),
    path("forecast/bridges/", api.ForecastBridgeList.as_view(), name="forecast-bridges"),
    path(
        "scenarios/<int:pk>/export.<slug:extension>",
        api.ScenarioFile.as_view(),
        name="scenario-export",
    ),
    *_router.urls,
]
