from django.urls import path
from rest_framework.routers import SimpleRouter

from fatigue.cracks import api, views

urlpatterns = [
    path("details/<int:pk>/cracks/", views.page, name="detail-cracks"),
    path("details/<int:pk>/cracks/run/", views.run, name="cracks-run"),
    path("details/<int:pk>/cracks/model/", views.EditModel.as_view(), name="crack-model"),
    path("crack-models/<int:pk>/delete/", views.DeleteModel.as_view(), name="crack-model-delete"),
]

_router = SimpleRouter()
_router.register("crack-models", api.CrackModelViewSet)
_router.register("details", api.DetailCracksViewSet, basename="detail")
api_urlpatterns = _router.urls
