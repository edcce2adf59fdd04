from django.urls import path

from bridges.exchange import api, views

urlpatterns = [
    path("inventory/import/", views.ImportPage.as_view(), name="inventory-import"),
    path("inventory/export.<slug:extension>", views.export, name="inventory-export"),
]

api_urlpatterns = [
    path("inventory/import/", api.ImportView.as_view(), name="inventory-import"),
    path("inventory/export.<slug:extension>", api.ExportView.as_view(), name="inventory-export"),
]
