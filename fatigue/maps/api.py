"""The endpoint of the map's tile server."""

from rest_framework.generics import RetrieveUpdateAPIView

from core.api.access import ManagesUsers
from core.api.serializers import ModelSerializer
from fatigue.maps.models import TileServer


class TileServerSerializer(ModelSerializer):
    class Meta:
        model = TileServer
        fields = ["url", "credit"]


class TileServerView(RetrieveUpdateAPIView[TileServer]):
    """The server of the map's tiles, for administrators. An empty `url` means the offline map."""

    permission_classes = [ManagesUsers]
    serializer_class = TileServerSerializer

    def get_object(self) -> TileServer:
        return TileServer.current()
