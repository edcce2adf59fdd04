"""The server from which browsers fetch the map's background."""

import re
from urllib.parse import urlsplit

from django.conf import settings
from django.core.exceptions import ValidationError
from django.db import models
from django.utils.translation import gettext_lazy as _

OPENSTREETMAP = {
    "url": "https://tile.openstreetmap.org/{z}/{x}/{y}.png",
    "credit": "© OpenStreetMap contributors",
}
# The host goes into the content security policy, so it may hold nothing but a name and a port.
_ADDRESS = re.compile(r"https?://[A-Za-z0-9.-]+(:\d{1,5})?/\S*")


def validate_tile_url(url: str) -> None:
    if not _ADDRESS.fullmatch(url) or not all(part in url for part in ("{z}", "{x}", "{y}")):
        raise ValidationError(
            _("Give an address that begins with https:// or http://, and has {z}, {x} and {y}.")
        )


class TileServer(models.Model):
    """An installation has at most one row. An empty address turns the tiles off."""

    url = models.CharField(
        _("address of the tiles"),
        max_length=500,
        blank=True,
        validators=[validate_tile_url],
        help_text=_("Leave it empty for the offline map."),
    )
    credit = models.CharField(
        _("credit"), max_length=200, blank=True, help_text=_("The map shows it in a corner.")
    )

    def __str__(self) -> str:
        return self.url

    @classmethod
    def current(cls) -> "TileServer":
        """Give the administrator's choice, or else the one in the environment's settings."""
        default = cls(pk=1, url=settings.SPANLIFE_TILE_URL, credit=settings.SPANLIFE_TILE_CREDIT)
        return cls.objects.filter(pk=1).first() or default

    @property
    def origin(self) -> str:
        return "{0.scheme}://{0.netloc}".format(urlsplit(self.url))
