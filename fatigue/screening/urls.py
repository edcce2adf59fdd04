from django.urls import path
from rest_framework.routers import SimpleRouter

from fatigue.screening import api, views

urlpatterns = [
    path("design-eras/", views.era_list, name="design-eras"),
    path("design-eras/new/", views.EraCreate.as_view(), name="design-era-create"),
    path("design-eras/<int:pk>/edit/", views.EraEdit.as_view(), name="design-era-edit"),
    path("design-eras/<int:pk>/delete/", views.EraDelete.as_view(), name="design-era-delete"),
]

_router = SimpleRouter()
_router.register("design-eras", api.DesignEraViewSet, basename="design-era")
_router.register("custom-eras", api.CustomEraViewSet)
api_urlpatterns = _router.urls
