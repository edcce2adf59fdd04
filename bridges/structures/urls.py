from django.urls import path
from rest_framework.routers import SimpleRouter

from bridges.structures import api, views

_MODEL = "structures/<int:pk>/"
_TABLE = f"{_MODEL}tables/<slug:key>/"

urlpatterns = [
    path("bridges/<int:pk>/models/", views.model_list, name="bridge-structures"),
    path("bridges/<int:pk>/models/generate/", views.Generate.as_view(), name="structure-generate"),
    path("bridges/<int:pk>/models/new/", views.Create.as_view(), name="structure-create"),
    path(_MODEL, views.model_page, name="structure"),
    path(f"{_MODEL}edit/", views.Edit.as_view(), name="structure-edit"),
    path(f"{_MODEL}delete/", views.StructuralModelDelete.as_view(), name="structure-delete"),
    path(f"{_MODEL}import/", views.FrameTableImport.as_view(), name="structure-import"),
    path(f"{_MODEL}export/", views.export, name="structure-export"),
    path(f"{_MODEL}springs/", views.Springs.as_view(), name="structure-springs"),
    path(f"{_MODEL}solve/", views.solve, name="structure-solve"),
    path(f"{_MODEL}tables/", views.table_page, {"key": "members"}, name="structure-tables"),
    path(_TABLE, views.table_page, name="structure-table"),
    path(f"{_TABLE}new/", views.FrameRowEdit.as_view(), name="structure-record-create"),
    path(f"{_TABLE}<int:index>/", views.FrameRowEdit.as_view(), name="structure-record"),
]

_router = SimpleRouter()
_router.register("structural-models", api.StructuralModelViewSet)
api_urlpatterns = _router.urls
