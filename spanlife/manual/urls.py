from django.urls import path

from spanlife.manual import views

urlpatterns = [
    path("manual/", views.page, name="manual"),
    path("manual/images/<path:picture>", views.image, name="manual-image"),
    path("manual/<path:topic>/", views.page, name="manual-page"),
]
