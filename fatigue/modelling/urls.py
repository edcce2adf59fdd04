from django.urls import path

from bridges.models import Bridge, Line
from fatigue.modelling import api, views

urlpatterns = [
    path("bridges/<int:pk>/model/", views.model_bridge, name="bridge-model"),
    path("bridges/<int:pk>/copy/", views.copy_to_sisters, name="bridge-copy"),
    path(
        "bridges/<int:pk>/details/",
        views.detail_table,
        {"owner_model": Bridge},
        name="bridge-detail-table",
    ),
    path(
        "lines/<int:pk>/details/",
        views.detail_table,
        {"owner_model": Line},
        name="line-detail-table",
    ),
]

api_urlpatterns = [
    path("bridges/<int:id>/model/", api.ModelEndpoint.as_view(), name="bridge-model"),
    path("bridges/<int:id>/copy/", api.CopyEndpoint.as_view(), name="bridge-copy"),
    path("bridges/<int:id>/confirm/", api.ConfirmEndpoint.as_view(), name="bridge-confirm"),
]
