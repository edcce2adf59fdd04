"""The plan, the routine intervals, and a user's alerts and calendar feeds."""

from functools import partial
from heapq import nlargest
from typing import Any
from urllib.parse import urlencode

from django.conf import settings
from django.contrib import messages
from django.contrib.auth.decorators import login_not_required
from django.core.exceptions import BadRequest
from django.db.models import Count, QuerySet
from django.http import HttpResponse, QueryDict
from django.shortcuts import get_object_or_404, redirect, render
from django.urls import reverse
from django.utils import timezone
from django.utils.functional import lazy
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy
from django.views.decorators.cache import never_cache
from django.views.decorators.http import require_POST, require_safe

from bridges.models import Bridge
from core import views
from core.errors import InputError
from core.models import Token
from core.paging import KeysFirstPaginator
from core.scoping import visible
from core.stale_forms import edit_form, editing
from core.tables import table_response
from fatigue.planning import attention, feed, forms, plan, rules
from fatigue.planning.filters import PlanFilter
from fatigue.planning.models import BridgeInterval, CalendarFeed, LineInterval, Subscription

_PAGE_SIZE, _LINES_SHOWN = 50, 12
_BY_TIME = ("attention", "due_from", "due_until")
_COUNTED = ("overdue", "due_soon", "never_inspected")


def plan_page(request: Any) -> HttpResponse:
    chosen, bridges = _filtered(request)
    # One pass over the bridges gives every count on the page.
    lines = plan.by_line_and_month(
        chosen.narrow(visible(Bridge, request.user), but=_BY_TIME),
        planned=Count("next_inspection"),
        all=Count("pk"),
        **attention.totals(*_COUNTED, "to_review"),
    )
    sums = {name: sum(line[name] for line in lines) for name in ("planned", "all", *_COUNTED)}
    lines = [line for line in lines if line["planned"]]
    count = None if any(map(request.GET.get, _BY_TIME)) else sums["planned"]
    context = {
        "tab": "actions",
        "filter": chosen,
        "page_obj": KeysFirstPaginator(bridges, _PAGE_SIZE, count).get_page(
            request.GET.get("page")
        ),
        "counts": [(name, label, sums[name]) for name, label in attention.CHOICES if name in sums],
        "to_review": sum(line["to_review"] for line in lines),
        "periods": plan.periods(),
        "lines": [_with_links(line, request.GET) for line in _most_pressing(lines)],
        "line_count": len(lines),
        "unplanned": sums["all"] - sums["planned"],
        "default_period": rules.period(rules.DEFAULT_MONTHS),
    }
    return render(request, "planning/plan.html", context)


def _with_links(line: dict[str, Any], query: QueryDict) -> dict[str, Any]:
    """Gives each period the query that lists its bridges."""
    replaced = (*_BY_TIME, "line", "no_line", "page")
    kept = {name: value for name, value in query.items() if name not in replaced}
    kept |= {"line": line["line"]} if line["line"] else {"no_line": "true"}
    for period in line["periods"]:
        days = {name: period[name] for name in ("due_from", "due_until") if period[name]}
        period["query"] = urlencode(kept | days)
    return line


def _most_pressing(lines: list[dict[str, Any]]) -> list[dict[str, Any]]:
    """Of many lines, those with the most bridges overdue, or else due soonest."""
    if len(lines) <= _LINES_SHOWN:
        return lines
    return nlargest(_LINES_SHOWN, lines, lambda line: [each["count"] for each in line["periods"]])


def export(request: Any) -> HttpResponse:
    chosen, bridges = _filtered(request)
    if not chosen.is_valid():
        raise BadRequest(chosen.errors.as_text())
    try:
        file_format = request.GET.get("format", "csv")
        return table_response("inspection-plan", file_format, plan.COLUMNS, plan.rows(bridges))
    except InputError as error:
        raise BadRequest(str(error)) from None


def _filtered(request: Any) -> tuple[PlanFilter, QuerySet[Bridge]]:
    bridges = plan.of_user(request.user)
    chosen = PlanFilter(request.GET, bridges, request=request)
    return chosen, chosen.qs if chosen.is_valid() else bridges.none()


def _with_default_months(text: Any) -> Any:
    """A plain % would translate it at once, and keep that language for every user."""
    return lazy(lambda: text % rules.DEFAULT_MONTHS, str)()


class LineIntervalEdit(views.SettingsView):
    model, form_class = LineInterval, forms.LineIntervalForm
    delete_url_name, title = "line-interval-delete", gettext_lazy("Routine interval of the line")
    intro = _with_default_months(
        gettext_lazy(
            "It holds for each bridge of the line that has none of its own. Without it, the "
            "interval is %d months."
        )
    )


class BridgeIntervalEdit(views.SettingsView):
    model, form_class = BridgeInterval, forms.BridgeIntervalForm
    delete_url_name = "bridge-interval-delete"
    title = gettext_lazy("Routine interval of the bridge")
    intro = _with_default_months(
        gettext_lazy(
            "Without its own, a bridge has the shorter of the intervals of its line and of the "
            "inventory, or else %d months."
        )
    )

    def get_success_url(self) -> str:
        return reverse("bridge-inspections", args=[self.object.bridge_id])


def subscriptions(request: Any) -> HttpResponse:
    with editing(request, request.user) as posted:
        own = Subscription.objects.filter(user=request.user).first()
        own = own or Subscription(
            user=request.user, address=request.user.email, cracks=True, resolved=True
        )
        form = edit_form(partial(forms.SubscriptionForm, instance=own, user=request.user), posted)
        if form.is_valid():
            form.save()
            messages.success(request, _("Saved."))
            return redirect("subscriptions")
    context = {"form": form, "no_server": settings.EMAIL_BACKEND.endswith("console.EmailBackend")}
    return render(request, "planning/subscriptions.html", context)


@require_POST
def unsubscribe(request: Any) -> HttpResponse:
    Subscription.objects.filter(user=request.user).delete()
    messages.success(request, _("You will get no more alerts."))
    return redirect("subscriptions")


@never_cache
def feeds(request: Any) -> HttpResponse:
    data = request.POST if request.method == "POST" else None
    form = forms.CalendarFeedForm(data, user=request.user)
    context: dict[str, Any] = {"form": form}
    if form.is_valid():
        path = CalendarFeed.issue(request.user, form.cleaned_data["line"])[1]
        context["address"] = request.build_absolute_uri(path)
    context["feeds"] = request.user.calendar_feeds.select_related("line")
    return render(request, "planning/feeds.html", context)


@require_POST
def revoke_feed(request: Any, pk: int) -> HttpResponse:
    get_object_or_404(request.user.calendar_feeds, pk=pk).delete()
    messages.success(request, _("The address no longer works."))
    return redirect("calendar-feeds")


@login_not_required
@require_safe
@never_cache
def calendar(request: Any, secret: str) -> HttpResponse:
    own = CalendarFeed.objects.filter(digest=Token.hash(secret), user__is_active=True)
    found = get_object_or_404(own)
    CalendarFeed.objects.filter(pk=found.pk).update(last_used=timezone.now())
    return HttpResponse(feed.calendar(found), content_type="text/calendar; charset=utf-8")
