from django.urls import path

from fatigue.trends import api, views
from monitoring.models import Sensor

urlpatterns = [
    path("details/<int:pk>/trends/", views.of_detail, name="detail-trends"),
    path("sensors/<int:pk>/trends/", views.of_sensor, name="sensor-trends"),
]

api_urlpatterns = [
    path("details/<int:id>/trends/", api.TrendsView.as_view(), name="detail-trends"),
    path("sensors/<int:id>/trends/", api.TrendsView.as_view(model=Sensor), name="sensor-trends"),
]
