from django.urls import path
from rest_framework.routers import SimpleRouter

from fatigue.actions import api, views

urlpatterns = [
    path("actions/", views.action_list, name="actions"),
    path("actions/export/", views.export, name="actions-export"),
    path("actions/new/", views.choose_bridge, name="action-choose-bridge"),
    path("actions/<int:pk>/", views.action_page, name="action"),
    path("actions/<int:pk>/comment/", views.comment, name="action-comment"),
    path("bridges/<int:pk>/actions/new/", views.ActionCreate.as_view(), name="action-create"),
]

_router = SimpleRouter()
_router.register("actions", api.ActionViewSet)
api_urlpatterns = _router.urls
