from django.urls import path
from rest_framework.routers import SimpleRouter

from traffic.wim import api, views

urlpatterns = [
    path("lines/<int:pk>/wim/", views.line_page, name="line-wim"),
    *(
        path(
            f"{kind}s/<int:pk>/wim/import/",
            views.ImportDataSet.as_view(parent_field=kind),
            name=f"{kind}-wim-import",
        )
        for kind in ("line", "bridge")
    ),
    path("wim/<int:pk>/", views.data_set_page, name="wim-data-set"),
    path("wim/<int:pk>/edit/", views.EditDataSet.as_view(), name="wim-edit"),
    path("wim/<int:pk>/delete/", views.DeleteDataSet.as_view(), name="wim-delete"),
    path("wim/<int:pk>/use/", views.UseAsTraffic.as_view(), name="wim-use"),
    path("wim/<int:pk>/left-out.<slug:extension>", views.rejections, name="wim-rejections"),
]

_router = SimpleRouter()
_router.register("wim-data-sets", api.DataSetViewSet)
api_urlpatterns = _router.urls
