"""The plan and the actions as an iCalendar file (RFC 5545)."""

import re
from collections.abc import Iterator
from datetime import timedelta
from urllib.parse import urlsplit

from django.conf import settings
from django.db.models import F, Q
from django.urls import reverse
from django.utils import timezone
from django.utils.translation import gettext as _

from bridges.models import Bridge
from core.version import VERSION
from fatigue.actions import listing
from fatigue.actions.models import Action, ActionKind, to_do
from fatigue.planning import plan
from fatigue.planning.models import CalendarFeed

_LINE_OCTETS = 75


def calendar(feed: CalendarFeed) -> bytes:
    """Write one all-day event for each bridge that the feed's user may see today.

    The user's own actions, and those that people have added, are events too.
    """
    bridges = plan.of_user(feed.user)
    is_bridges_event = Q(
        automatic=True,
        kind__in=(ActionKind.INSPECT, ActionKind.MEASURE_CRACK),
        due=F("bridge__next_inspection__due"),
    )
    actions = listing.of_user(feed.user).filter(
        to_do(timezone.now().date()), Q(assignee=feed.user) | Q(automatic=False), ~is_bridges_event
    )
    if feed.line_id:
        bridges = bridges.filter(line=feed.line_id)
        actions = actions.filter(bridge__line=feed.line_id)
    lines = [
        "BEGIN:VCALENDAR",
        "VERSION:2.0",
        f"PRODID:-//Spanlife//{VERSION}//EN",
        "X-WR-CALNAME:" + _text(_("Spanlife inspections")),
        "REFRESH-INTERVAL;VALUE=DURATION:PT6H",
        *(line for bridge in bridges.iterator() for line in _event(bridge)),
        *(line for action in actions.iterator() for line in _action_event(action)),
        "END:VCALENDAR",
    ]
    return b"".join(_folded(line) for line in lines)


def _event(bridge: Bridge) -> Iterator[str]:
    due = bridge.next_inspection
    title = _("Overdue: inspect %s") if due.overdue else _("Inspect %s")
    notes = [due.explanation, _("Class: %s.") % bridge.assessment.get_inspection_class_display()]
    if due.stale:
        notes.insert(0, _("This date may change, because the bridge is being assessed again."))
    url = settings.SPANLIFE_URL + reverse("bridge-inspections", args=[bridge.pk])
    yield "BEGIN:VEVENT"
    yield f"UID:spanlife-bridge-{bridge.pk}@{urlsplit(settings.SPANLIFE_URL).hostname}"
    yield f"DTSTAMP:{due.planned:%Y%m%dT%H%M%SZ}"
    yield f"DTSTART;VALUE=DATE:{due.due:%Y%m%d}"
    yield f"DTEND;VALUE=DATE:{due.due + timedelta(days=1):%Y%m%d}"
    yield "SUMMARY:" + _text(title % f"{bridge.name} ({bridge.code})")
    yield "DESCRIPTION:" + _text("\n".join(notes))
    if bridge.line:
        yield "LOCATION:" + _text(
            bridge.line.name + ("" if bridge.km is None else f", km {bridge.km:.3f}")
        )
    if bridge.latitude is not None:
        yield f"GEO:{bridge.latitude:.6f};{bridge.longitude:.6f}"
    yield f"URL:{url}"
    yield "STATUS:" + ("TENTATIVE" if due.stale else "CONFIRMED")
    yield "TRANSP:TRANSPARENT"
    yield "END:VEVENT"


def _action_event(action: Action) -> Iterator[str]:
    title = f"{action}: {action.bridge.name} ({action.bridge.code})"
    yield "BEGIN:VEVENT"
    yield f"UID:spanlife-action-{action.pk}@{urlsplit(settings.SPANLIFE_URL).hostname}"
    yield f"DTSTAMP:{timezone.now():%Y%m%dT%H%M%SZ}"
    yield f"DTSTART;VALUE=DATE:{action.due:%Y%m%d}"
    yield f"DTEND;VALUE=DATE:{action.due + timedelta(days=1):%Y%m%d}"
    yield "SUMMARY:" + _text(_("Overdue: %s") % title if action.overdue else title)
    yield "DESCRIPTION:" + _text("\n".join(filter(None, (action.place, action.reason))))
    yield f"URL:{settings.SPANLIFE_URL}{action.get_absolute_url()}"
    yield "TRANSP:TRANSPARENT"
    yield "END:VEVENT"


def _text(text: str) -> str:
    escaped = r"\n".join(re.sub(r"([\\;,])", r"\\\1", text).splitlines())
    return re.sub(r"[\x00-\x08\x0a-\x1f\x7f]", " ", escaped)


def _folded(line: str) -> bytes:
    rest, parts = line.encode(), []
    while len(rest) > _LINE_OCTETS:
        cut = _LINE_OCTETS
        while rest[cut] & 0xC0 == 0x80:  # not inside a character
            cut -= 1
        parts.append(rest[:cut])
        rest = b" " + rest[cut:]
    return b"\r\n".join([*parts, rest, b""])
