"""The list of alerts, and the page that sets a stress limit."""

from typing import Any

from django.contrib import messages
from django.core.exceptions import PermissionDenied
from django.core.paginator import Paginator
from django.db.models import Max
from django.http import HttpResponse
from django.shortcuts import redirect, render
from django.urls import reverse
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy
from django.views.decorators.http import require_POST

from core import views
from core.scoping import get_visible, require_change, visible
from fatigue.alerts import limit_checks, raising
from fatigue.alerts.filters import UNACKNOWLEDGED, AlertFilter
from fatigue.alerts.forms import StressLimitForm
from fatigue.alerts.models import Alert, StressLimit


def _chosen(request: Any) -> AlertFilter:
    query = request.GET.copy()
    query.setdefault("state", "open")
    return AlertFilter(query, visible(Alert, request.user), request=request)


def _back_to_list(request: Any) -> HttpResponse:
    return redirect(f"{reverse('alert-list')}?{request.GET.urlencode()}")


def alert_list(request: Any) -> HttpResponse:
    chosen = _chosen(request)
    alerts = chosen.qs.select_related("bridge")
    context = {
        "filter": chosen,
        "only_bridge": chosen.form.cleaned_data.get("bridge"),
        "page_obj": Paginator(alerts, 50).get_page(request.GET.get("page")),
        "newest": alerts.filter(UNACKNOWLEDGED).aggregate(pk=Max("pk"))["pk"],
    }
    return render(request, "alerts/list.html", context)


@require_POST
def acknowledge(request: Any, pk: int) -> HttpResponse:
    require_change(request.user, get_visible(Alert, request.user, pk=pk))
    raising.acknowledge(Alert.objects.filter(pk=pk), request.user)
    return _back_to_list(request)


@require_POST
def acknowledge_listed(request: Any) -> HttpResponse:
    """Acknowledge the alerts of the filter, except those raised after the page was shown."""
    if not request.user.is_engineer:
        raise PermissionDenied(_("Only engineers and administrators can change data."))
    chosen, newest = _chosen(request), request.POST.get("newest", "")
    if chosen.is_valid() and newest.isdecimal() and len(newest) < 19:
        count = raising.acknowledge(chosen.qs.filter(pk__lte=int(newest)), request.user)
        messages.success(request, _("Alerts acknowledged: %d.") % count)
    return _back_to_list(request)


class StressLimitEdit(views.SettingsView):
    model, form_class, delete_url_name = StressLimit, StressLimitForm, "stress-limit-delete"
    title = gettext_lazy("Stress limit")
    intro = gettext_lazy(
        "Each day with a stress over the limit raises an alert. Of the recordings that are "
        "already here, only the worst day does. The limit does not change the assessment."
    )
    parent_field = "detail"

    def get_object(self, queryset: Any = None) -> Any:
        kind = StressLimit.parent_model(self.parent_field)
        parent = get_visible(kind, self.request.user, pk=self.kwargs["pk"])
        require_change(self.request.user, parent)
        own = {self.parent_field: parent}
        return StressLimit.objects.filter(**own).first() or StressLimit(**own)

    def form_valid(self, form: Any) -> HttpResponse:
        response = super().form_valid(form)
        limit_checks.check(limit_checks.bridge_id_of(form.instance))
        return response
