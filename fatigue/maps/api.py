"""The endpoint of the map's tile server."""

from core.api.access import ManagesUsers
from core.api.etags import SingleRowView
from core.api.serializers import ModelSerializer
from fatigue.maps.models import TileServer


class TileServerSerializer(ModelSerializer):
    class Meta:
        model = TileServer
        fields = ["url", "credit"]


class TileServerView(SingleRowView):
    """The server of the map's tiles, for administrators. An empty `url` means the offline map."""

    permission_classes = [ManagesUsers]
    serializer_class = TileServerSerializer
