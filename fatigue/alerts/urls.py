from django.urls import path
from rest_framework.routers import SimpleRouter

from core.views import DeleteView
from fatigue.alerts import api, views, webhook_views
from fatigue.alerts.models import StressLimit

urlpatterns = [
    # The page at alerts/ is the e-mail subscription.
    path("alerts/list/", views.alert_list, name="alert-list"),
    path("alerts/acknowledge/", views.acknowledge_listed, name="alert-acknowledge-listed"),
    path("alerts/<int:pk>/acknowledge/", views.acknowledge, name="alert-acknowledge"),
    path("details/<int:pk>/limit/", views.StressLimitEdit.as_view(), name="detail-limit"),
    path(
        "sensors/<int:pk>/limit/",
        views.StressLimitEdit.as_view(parent_field="sensor"),
        name="sensor-limit",
    ),
    path(
        "stress-limits/<int:pk>/delete/",
        DeleteView.as_view(model=StressLimit),
        name="stress-limit-delete",
    ),
    path("webhooks/", webhook_views.webhook_list, name="webhook-list"),
    path("webhooks/new/", webhook_views.create, name="webhook-create"),
    path("webhooks/<int:pk>/", webhook_views.webhook_page, name="webhook"),
    path("webhooks/<int:pk>/edit/", webhook_views.edit, name="webhook-edit"),
    path("webhooks/<int:pk>/test/", webhook_views.send_test, name="webhook-test"),
    path("webhooks/<int:pk>/secret/", webhook_views.renew_secret, name="webhook-secret"),
    path("webhooks/<int:pk>/delete/", webhook_views.delete, name="webhook-delete"),
]

_router = SimpleRouter()
_router.register("alerts", api.AlertViewSet)
_router.register("stress-limits", api.StressLimitViewSet)
_router.register("webhooks", api.WebhookViewSet)
api_urlpatterns = _router.urls
