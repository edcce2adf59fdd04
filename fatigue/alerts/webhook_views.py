"""The pages of a user's own webhooks."""

from functools import partial
from typing import Any

from django.contrib import messages
from django.core.exceptions import PermissionDenied
from django.core.paginator import Paginator
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.urls import reverse
from django.utils.translation import gettext as _
from django.views.decorators.cache import never_cache
from django.views.decorators.http import require_POST

from core.scoping import visible
from core.stale_forms import edit_form, editing
from fatigue.alerts import deliveries
from fatigue.alerts.forms import WebhookForm
from fatigue.alerts.kinds import AlertKind
from fatigue.alerts.models import Webhook, WebhookDelivery


def _require_engineer(request: Any) -> None:
    if not request.user.is_engineer:
        raise PermissionDenied(_("Only engineers and administrators can change data."))


def _to_change(request: Any, pk: int) -> Webhook:
    _require_engineer(request)
    return get_object_or_404(Webhook, user=request.user, pk=pk)


def webhook_list(request: Any) -> HttpResponse:
    rows = [
        (webhook, webhook.deliveries.exclude(attempts=[]).first())
        for webhook in request.user.webhooks.all()
    ]
    return render(request, "alerts/webhooks.html", {"rows": rows})


@never_cache
def create(request: Any) -> HttpResponse:
    _require_engineer(request)
    data = request.POST if request.method == "POST" else None
    form = WebhookForm(data, instance=Webhook(user=request.user), user=request.user)
    if form.is_valid():
        return _page(request, form.save(), shows_secret=True)
    context = {"form": form, "title": _("New webhook"), "cancel_url": reverse("webhook-list")}
    return render(request, "core/form.html", context)


def webhook_page(request: Any, pk: int) -> HttpResponse:
    return _page(request, get_object_or_404(Webhook, user=request.user, pk=pk))


def _page(request: Any, webhook: Webhook, *, shows_secret: bool = False) -> HttpResponse:
    log = webhook.deliveries.defer("alert_ids")
    tests = log.filter(type=WebhookDelivery.Type.TEST, status=WebhookDelivery.Status.WAITING)
    context = {
        "webhook": webhook,
        "secret": webhook.secret if shows_secret else "",
        "kinds": [kind.label for kind in AlertKind if kind in webhook.kinds],
        "lines": visible(webhook.lines.all(), request.user),
        "is_testing": tests.exists(),
        "page_obj": Paginator(log, 25).get_page(request.GET.get("page")),
    }
    return render(request, "alerts/webhook.html", context)


def edit(request: Any, pk: int) -> HttpResponse:
    with editing(request, webhook := _to_change(request, pk)) as posted:
        form = edit_form(partial(WebhookForm, instance=webhook, user=request.user), posted)
        if form.is_valid():
            form.save()
            messages.success(request, _("Saved."))
            return redirect(webhook)
    context = {"form": form, "title": _("Edit webhook"), "cancel_url": webhook.get_absolute_url()}
    return render(request, "core/form.html", context)


@require_POST
def send_test(request: Any, pk: int) -> HttpResponse:
    deliveries.queue_test(webhook := _to_change(request, pk))
    return redirect(webhook)


@never_cache
@require_POST
def renew_secret(request: Any, pk: int) -> HttpResponse:
    webhook = _to_change(request, pk)
    webhook.renew_secret()
    return _page(request, webhook, shows_secret=True)


@require_POST
def delete(request: Any, pk: int) -> HttpResponse:
    webhook = _to_change(request, pk)
    webhook.delete()
    messages.success(request, _("Deleted %s.") % webhook)
    return redirect("webhook-list")
