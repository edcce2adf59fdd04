from django.urls import path

from fatigue.maps import api, views

urlpatterns = [
    path("map/", views.map_panel, name="network-map"),
    path("map/tiles/", views.tile_server, name="map-tiles"),
]

api_urlpatterns = [path("map-tiles/", api.TileServerView.as_view(), name="map-tiles")]
