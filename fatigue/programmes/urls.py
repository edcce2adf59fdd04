from django.urls import path
from rest_framework.routers import SimpleRouter

from fatigue.programmes import api, views

urlpatterns = [
    path("programmes/", views.ProgrammeList.as_view(), name="programme-list"),
    path("programmes/new/", views.NewProgramme.as_view(), name="programme-create"),
    path("programmes/prices/", views.prices_page, name="programme-prices"),
    path("programmes/prices/edit/", views.EditPrices.as_view(), name="programme-prices-edit"),
    path("programmes/<int:pk>/", views.page, name="programme"),
    path("programmes/<int:pk>/edit/", views.EditProgramme.as_view(), name="programme-edit"),
    path("programmes/<int:pk>/delete/", views.DeleteProgramme.as_view(), name="programme-delete"),
    path("programmes/<int:pk>/run/", views.run, name="programme-run"),
    path("programmes/<int:pk>/choose/", views.choose, name="programme-choose"),
    path("programmes/<int:pk>/adopt/", views.adopt, name="programme-adopt"),
    path("programmes/<int:pk>/export/", views.export, name="programme-export"),
]

_router = SimpleRouter()
_router.register("programmes", api.ProgrammeViewSet)
api_urlpatterns = [
    path("prices/", api.PriceListView.as_view(), name="prices"),
    path(
        "programmes/<int:pk>/export.<slug:extension>",
        api.ProgrammeFile.as_view(),
        name="programme-export",
    ),
    *_router.urls,
]
