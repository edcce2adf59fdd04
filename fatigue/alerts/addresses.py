"""Decide which addresses a webhook may be sent to. Nothing here uses the network."""

from collections.abc import Iterable
from ipaddress import IPv4Address, IPv6Address, ip_address, ip_network
from urllib.parse import urlsplit

from django.conf import settings
from django.core.exceptions import ValidationError
from django.utils.translation import gettext as _

# An IPv6 gateway passes these on to the IPv4 address in their last 32 bits (RFC 6052).
_NAT64 = ip_network("64:ff9b::/96")
_GLOBAL_UNICAST = ip_network("2000::/3")


def is_allowed(address: str, networks: Iterable[str]) -> bool:
    """Tell whether an IP address is public, or lies in one of the allowed private `networks`."""
    target = _unwrapped(ip_address(address))
    if any(target in ip_network(network) for network in networks):
        return True
    if isinstance(target, IPv6Address) and (target not in _GLOBAL_UNICAST or target.teredo):
        return False
    return target.is_global and not target.is_multicast


def _unwrapped(address: IPv4Address | IPv6Address) -> IPv4Address | IPv6Address:
    """Give the IPv4 address that an IPv6 address stands for, if there is one."""
    if isinstance(address, IPv4Address):
        return address
    if address in _NAT64:
        return IPv4Address(address.packed[-4:])
    return address.ipv4_mapped or address.sixtofour or address


def refusal() -> str:
    return _("This address is private. An administrator can allow it by SPANLIFE_WEBHOOK_NETWORKS.")


def validate_url(url: str) -> None:
    """Refuse what can be told from the URL alone. A host name is checked at each sending."""
    try:
        parts = urlsplit(url)
        is_usable = parts.scheme in ("http", "https") and parts.hostname and parts.port != 0
    except ValueError:
        is_usable = False
    if not is_usable or not (url.isascii() and url.isprintable()) or " " in url:
        raise ValidationError(
            _("Give an address that starts with https:// or http://, without spaces or accents.")
        )
    if parts.username is not None:
        raise ValidationError(_("Leave out the user name and password. Messages are signed."))
    try:
        allowed = is_allowed(parts.hostname or "", settings.SPANLIFE_WEBHOOK_NETWORKS)
    except ValueError:  # a host name
        return
    if not allowed:
        raise ValidationError(refusal())
