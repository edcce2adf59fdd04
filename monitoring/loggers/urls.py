from django.urls import path
from rest_framework.routers import SimpleRouter

from core.views import DeleteView
from monitoring.loggers import api, views
from monitoring.models import Logger

urlpatterns = [
    path("loggers/", views.network, name="loggers"),
    path("bridges/<int:pk>/loggers/new/", views.LoggerCreate.as_view(), name="logger-create"),
    path("loggers/<int:pk>/", views.logger_page, name="logger"),
    path("loggers/<int:pk>/edit/", views.LoggerEdit.as_view(), name="logger-edit"),
    path("loggers/<int:pk>/delete/", DeleteView.as_view(model=Logger), name="logger-delete"),
    path("loggers/<int:pk>/token/", views.new_token, name="logger-token"),
    path("loggers/<int:pk>/rename/", views.rename_channels, name="logger-rename"),
    path("loggers/<int:pk>/accept/", views.accept_channels, name="logger-accept"),
    path("loggers/<int:pk>/retry/", views.retry, name="logger-retry"),
    path("recordings/<int:pk>/clock/", views.correct_clock, name="clock-correction"),
]

_router = SimpleRouter()
_router.register("loggers", api.LoggerViewSet)
_router.register("clock-corrections", api.ClockCorrectionViewSet)
api_urlpatterns = [
    *_router.urls,
    path("loggers/<int:id>/data/", api.DataView.as_view(), name="logger-data"),
    # A logger cannot follow a redirect, so the address also works without its slash.
    path("loggers/<int:id>/data", api.DataView.as_view(schema=None), name="logger-data-bare"),
]
