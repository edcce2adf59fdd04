"""The map as a view of the network's list, and the page that sets its tile server."""

from typing import Any

from csp.decorators import csp_update
from django.core.exceptions import PermissionDenied
from django.http import HttpResponse
from django.shortcuts import redirect, render
from django.urls import reverse
from django.utils.translation import gettext as _

from bridges.models import Bridge
from core.forms import ModelForm
from core.scoping import visible
from fatigue.filters import NetworkFilter, with_results
from fatigue.maps import figure
from fatigue.maps.models import OPENSTREETMAP, TileServer


class TileServerForm(ModelForm):
    wide = ("url",)

    class Meta:
        model = TileServer
        fields = ["url", "credit"]


def map_panel(request: Any) -> HttpResponse:
    bridges = with_results(visible(Bridge, request.user))
    chosen = NetworkFilter(request.GET, bridges, request=request)
    listed = chosen.qs if chosen.is_valid() else bridges.none()
    return render(request, "maps/map.html", figure.panel(listed, TileServer.current()))


def allowing_tiles(request: Any, page: HttpResponse) -> HttpResponse:
    """Let the browser fetch tiles from a page that shows the map."""
    if request.GET.get("view") != "map" or not (tiles := TileServer.current()).url:
        return page
    # OpenStreetMap refuses requests that do not say which site they come from.
    page["Referrer-Policy"] = "strict-origin-when-cross-origin"
    allow: Any = csp_update({"img-src": [tiles.origin], "connect-src": [tiles.origin]})
    return allow(lambda _request: page)(request)


def tile_server(request: Any) -> HttpResponse:
    if not request.user.manages_users:
        raise PermissionDenied(_("Only an administrator of all lines can set the map's tiles."))
    given = OPENSTREETMAP if "openstreetmap" in request.POST else request.POST
    form = TileServerForm(
        given if request.method == "POST" else None, instance=TileServer.current()
    )
    if form.is_valid():
        form.save()
        return redirect(reverse("network") + "?view=map")
    return render(request, "maps/tiles.html", {"form": form})
