from django.urls import path
from rest_framework.routers import SimpleRouter

from fatigue.concrete import api, views

urlpatterns = [path("details/<int:pk>/concrete/", views.page, name="detail-concrete")]
for _part, _name, _view in (
    ("section", "concrete-section", views.EditSection),
    ("design", "concrete-design", views.EditDesign),
    ("corrosion", "corrosion", views.EditCorrosion),
):
    _delete = views.ConcreteDelete.as_view(model=_view.model)
    urlpatterns += [
        path(f"details/<int:pk>/concrete/{_part}/", _view.as_view(), name=_name),
        path(f"concrete/{_part}/<int:pk>/delete/", _delete, name=f"{_name}-delete"),
    ]

_router = SimpleRouter()
_router.register("concrete-sections", api.ConcreteSectionViewSet)
_router.register("concrete-designs", api.ConcreteDesignViewSet)
_router.register("corrosion", api.CorrosionViewSet)
_router.register("details", api.DetailConcreteViewSet, basename="detail")
api_urlpatterns = _router.urls
