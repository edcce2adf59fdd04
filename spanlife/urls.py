"""Root URLs. Each app's `urls.py` has `urlpatterns` for pages and `api_urlpatterns` for REST."""

from importlib import import_module

from django.conf import settings
from django.contrib import admin
from django.urls import include, path, re_path
from django.views.generic import RedirectView
from drf_spectacular.views import SpectacularSwaggerSplitView

from core.api.errors import NoSuchRoute
from core.api.reference import SchemaView

_apps = [import_module(f"{app}.urls") for app in settings.SPANLIFE_APPS]

_api = [
    *(route for app in _apps for route in getattr(app, "api_urlpatterns", [])),
    path("schema/", SchemaView.as_view(), name="schema"),
    path("docs/", SpectacularSwaggerSplitView.as_view(url_name="api:schema"), name="docs"),
    path("", RedirectView.as_view(pattern_name="api:docs")),
    re_path("", NoSuchRoute.as_view()),
]

handler400 = "core.requests.bad_request"

urlpatterns = [
    *(route for app in _apps for route in getattr(app, "urlpatterns", [])),
    path("api/v1/", include((_api, "api"))),
    path("admin/", admin.site.urls),
]
