"""Queue a webhook's messages, write them when they are sent, and try them again."""

import json
from collections import defaultdict
from datetime import timedelta
from http import HTTPStatus
from typing import Any

from django.conf import settings
from django.db import transaction
from django.db.models import Q, QuerySet
from django.urls import reverse
from django.utils import timezone
from django.utils.translation import gettext as _

from core.jobs.queueing import enqueue
from core.scoping import visible
from core.version import VERSION
from fatigue.alerts import posting, signatures
from fatigue.alerts.models import Alert, Webhook, WebhookDelivery
from fatigue.alerts.serializers import AlertSerializer

DELIVER = "alerts.deliver"
# More alerts of one kind at once go in one message, which lists at most this many.
MOST_SINGLE = 10
# The waits between attempts that Standard Webhooks gives as its example.
RETRY_AFTER = (
    *(timedelta(seconds=5), timedelta(minutes=5), timedelta(minutes=30)),
    *(timedelta(hours=hours) for hours in (2, 5, 10, 14, 20, 24)),
)
_PAUSE = timedelta(minutes=5)
_LOG_KEPT = timedelta(days=30)
_LARGEST_BODY = 20_000
_BATCH = 500

_Type, _Status = WebhookDelivery.Type, WebhookDelivery.Status


def queue() -> None:
    """Make the deliveries of new events, and start the job if any delivery is due."""
    with transaction.atomic():
        _queue_events("raising_queued", "raised", _Type.RAISED, _Type.MANY_RAISED)
        _queue_events("resolution_queued", "resolved", _Type.RESOLVED, _Type.MANY_RESOLVED)
    if due().exists():
        enqueue(DELIVER, background=True)


def queue_test(webhook: Webhook) -> WebhookDelivery:
    delivery = webhook.deliveries.filter(type=_Type.TEST, status=_Status.WAITING).first()
    delivery = delivery or webhook.deliveries.create(type=_Type.TEST)
    enqueue(DELIVER)
    return delivery


def forget_old() -> None:
    WebhookDelivery.objects.filter(created__lt=timezone.now() - _LOG_KEPT).delete()


def due() -> QuerySet[WebhookDelivery]:
    waiting = WebhookDelivery.objects.filter(next_attempt__lte=timezone.now())
    return waiting.select_related("webhook__user").order_by("pk")


def _queue_events(flag: str, moment: str, single: str, many: str) -> None:
    fresh = Alert.objects.filter(**{flag: False, f"{moment}__isnull": False}).order_by("pk")
    ids = list(fresh.select_for_update().values_list("pk", flat=True))
    if not ids:
        return
    locked = set(ids)
    for webhook in Webhook.objects.filter(active=True).select_related("user"):
        own = _seen_by(webhook).filter(**{flag: False, f"{moment}__gte": webhook.created})
        by_kind = defaultdict(list)
        for pk, kind in own.order_by("pk").values_list("pk", "kind"):
            if pk in locked:
                by_kind[kind].append(pk)
        for group in by_kind.values():
            if len(group) > MOST_SINGLE:
                webhook.deliveries.create(type=many, alert_ids=group)
            else:
                for pk in group:
                    webhook.deliveries.create(type=single, alert_ids=[pk])
    for first in range(0, len(ids), _BATCH):
        Alert.objects.filter(pk__in=ids[first : first + _BATCH]).update(**{flag: True})


def _seen_by(webhook: Webhook) -> QuerySet[Alert]:
    """Give the alerts that the webhook asks for and that its owner may see now."""
    alerts = visible(Alert, webhook.user) if webhook.user.is_active else Alert.objects.none()
    if lines := list(webhook.lines.all()):
        alerts = alerts.filter(bridge__line__in=lines)
    return alerts.filter(Q(kind__in=webhook.kinds) if webhook.kinds else Q())


def attempt(delivery: WebhookDelivery) -> None:
    """Try to send a delivery that is due, and note the result in its log."""
    own, webhook, now = due().filter(pk=delivery.pk), delivery.webhook, timezone.now()
    # This keeps other workers away, and brings the delivery back if this one dies.
    if not own.update(next_attempt=now + _PAUSE):
        return
    is_test = delivery.type == _Type.TEST
    body = _body(delivery) if webhook.active or is_test else None
    if body is None:
        _store(delivery, _Status.WITHHELD)
        return
    headers = signatures.headers(webhook.secret, delivery.message_id, int(now.timestamp()), body)
    headers |= {"Content-Type": "application/json", "User-Agent": f"Spanlife/{VERSION}"}
    try:
        code = posting.post(webhook.url, body, headers)
        error = _refusal(code)
    except posting.PostingError as cause:
        code, error = None, str(cause)
    delivery.attempts.append({"time": now.isoformat(), "status_code": code, "error": error})
    if code == HTTPStatus.GONE:
        Webhook.objects.filter(pk=webhook.pk).update(active=False)
    if not error:
        _store(delivery, _Status.DELIVERED)
    elif is_test or code == HTTPStatus.GONE or len(delivery.attempts) > len(RETRY_AFTER):
        _store(delivery, _Status.FAILED)
    else:
        # Its other messages would fail too, and each might take the whole timeout.
        later = timezone.now() + _PAUSE
        due().filter(webhook=webhook).exclude(type=_Type.TEST).update(next_attempt=later)
        _store(delivery, _Status.WAITING, RETRY_AFTER[len(delivery.attempts) - 1])


def _refusal(code: int) -> str:
    if 200 <= code < 300:
        return ""
    if code == HTTPStatus.GONE:
        return _("The receiver answered 410, so the webhook was turned off.")
    if 300 <= code < 400:
        return _("The receiver answered with a redirect, which is not followed.")
    return _("The receiver answered %d.") % code


def _store(delivery: WebhookDelivery, status: str, wait: timedelta | None = None) -> None:
    WebhookDelivery.objects.filter(pk=delivery.pk).update(
        status=status, attempts=delivery.attempts, next_attempt=wait and timezone.now() + wait
    )


def _body(delivery: WebhookDelivery) -> bytes | None:
    """Write the message. None means that its owner may no longer see any of its alerts."""
    if delivery.type == _Type.TEST:
        return _encoded(delivery, {"webhook": delivery.webhook_id})
    seen, wanted = _seen_by(delivery.webhook), set(delivery.alert_ids)
    near = seen.filter(pk__range=(min(wanted), max(wanted))).order_by("pk")
    ids = [pk for pk in near.values_list("pk", flat=True) if pk in wanted]
    alerts = near.filter(pk__in=ids[:MOST_SINGLE]).select_related("bridge")
    listed = list(AlertSerializer(alerts, many=True).data)
    if not listed:
        return None
    if delivery.type in (_Type.RAISED, _Type.RESOLVED):
        return _encoded(delivery, listed[0])
    kind = listed[0]["kind"]
    url = f"{settings.SPANLIFE_URL}{reverse('alert-list')}?kind={kind}&state=all"
    summary = {"kind": kind, "count": len(ids), "url": url, "alerts": listed}
    while len(body := _encoded(delivery, summary)) > _LARGEST_BODY:
        listed.pop()
    return body


def _encoded(delivery: WebhookDelivery, data: Any) -> bytes:
    message = {"type": delivery.type, "timestamp": delivery.created.isoformat(), "data": data}
    return json.dumps(message, ensure_ascii=False, separators=(",", ":")).encode()
