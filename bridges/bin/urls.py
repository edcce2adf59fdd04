from django.urls import path
from rest_framework.routers import SimpleRouter

from bridges.bin import api, views

urlpatterns = [
    path("bin/", views.EntryList.as_view(), name="bin"),
    path("bin/<int:pk>/", views.entry_page, name="bin-entry"),
]

_router = SimpleRouter()
_router.register("bin", api.BinViewSet)
api_urlpatterns = _router.urls
