from django.urls import path

from bridges.search import api, views

urlpatterns = [path("search/", views.search_page, name="search")]
api_urlpatterns = [path("search/", api.SearchView.as_view(), name="search")]
