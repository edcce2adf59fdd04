"""The weighing tab of a bridge, and the vehicles of a recording."""

from collections.abc import Callable
from typing import Any

from django.contrib import messages
from django.core.paginator import Paginator
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy
from django.views.decorators.http import require_POST

from bridges.models import Bridge, Detail
from core import views
from core.errors import InputError
from core.jobs.watching import watched
from core.scoping import get_visible, require_change
from core.tables import table_response
from monitoring.weighing import actions, charts, forms
from monitoring.weighing.bridge_setup import Site
from monitoring.weighing.models import FLAGS, KnownVehicle, Lane, Scale, Weighing
from traffic.wim.views import listed

_CRITERIA = {
    "gross": gettext_lazy("Gross weight"),
    "group": gettext_lazy("Axle group"),
    "single": gettext_lazy("Single axle"),
    "in_group": gettext_lazy("Axle in a group"),
}


def overview(request: HttpRequest, pk: int) -> HttpResponse:
    bridge = get_visible(Bridge, request.user, pk=pk)
    site = Site(bridge)
    weighings = [(each, site.is_current(each)) for each in actions.weighings(site)]
    own = bridge.jobs.filter(kind__startswith="weighing.")
    context = {
        "bridge": bridge,
        "site": site,
        "job": watched(request, own) or own.filter(kind=actions.CALIBRATE).first(),
        "page_obj": Paginator(weighings, 20).get_page(request.GET.get("page")),
        "waiting": len(actions.waiting(site)) if site.calibrated else 0,
        "collectable": sum(each.weighed for each, current in weighings if current),
        "data_sets": listed(bridge),
        "details": Detail.objects.filter(member__bridge=bridge).select_related("member"),
    }
    if site.calibration:
        lanes = site.calibration.lanes
        context["lines_chart"] = charts.lines(lanes)
        context["example_chart"] = charts.example(lanes[0])
        context["lanes"] = [_described(lane, site.calibration.girders) for lane in lanes]
    return render(request, "weighing/overview.html", context)


def _described(lane: dict[str, Any], girders: list[dict[str, Any]]) -> dict[str, Any]:
    return lane | {
        "shares": list(zip((each["channel"] for each in girders), lane["shares"], strict=False)),
        "criteria": [each | {"label": _CRITERIA[each["name"]]} for each in lane["criteria"]],
        "runs": [each | {"flag": FLAGS.get(each["flag"])} for each in lane["runs"]],
    }


def _action(start: Callable[[Any, Site], Any]) -> Callable[..., HttpResponse]:
    """Make the view of one button of the tab. `start` may return the row whose page is to open."""

    @require_POST
    def view(request: HttpRequest, pk: int) -> HttpResponse:
        bridge = get_visible(Bridge, request.user, pk=pk)
        require_change(request.user, bridge)
        try:
            if row := start(request, Site(bridge)):
                return redirect(row)
        except InputError as error:
            messages.error(request, str(error))
        return redirect("bridge-weighing", pk)

    return view


@_action
def calibrate(request: Any, site: Site) -> None:
    actions.calibrate(site.bridge, request.user)


@_action
def weigh(request: Any, site: Site) -> None:
    site.current_calibration()
    for recording in actions.waiting(site):
        actions.weigh(recording, request.user)


@_action
def collect(request: Any, site: Site) -> Any:
    form = forms.CollectForm(request.POST)
    if not form.is_valid():
        raise InputError(_("Give the data set a name of at most 100 characters."))
    actions.current(site)
    return actions.collect(site.bridge, form.cleaned_data["name"], request.user)


def weighing_page(request: HttpRequest, pk: int) -> HttpResponse:
    weighing = get_visible(Weighing, request.user, pk=pk)
    site, flagged = Site(weighing.recording.bridge), "flagged" in request.GET
    vehicles = weighing.vehicles.exclude(flag="") if flagged else weighing.vehicles.all()
    current = site.is_current(weighing)
    context = {
        "bridge": site.bridge,
        "tab": "bridge-weighing",
        "weighing": weighing,
        "current": current,
        "girders": site.girders if current else [],
        "flagged": flagged,
        "page_obj": Paginator(vehicles, 50).get_page(request.GET.get("page")),
    }
    return render(request, "weighing/weighing.html", context)


def export(request: HttpRequest, pk: int, extension: str) -> HttpResponse:
    """Download the vehicles in the format that the import of records reads."""
    if extension not in ("csv", "xlsx"):
        raise Http404
    headings = ["Timestamp", "Lane", "Speed (km/h)", "Gross weight (kN)", "Axle loads (kN)"]
    headings += ["Axle spacings (m)", "Dynamic amplification", "Flag"]
    rows = [
        [
            *(each.time, each.lane, each.speed, each.gross),
            *(" ".join(map(str, numbers)) for numbers in (each.loads, each.spacings)),
            *(each.amplification, each.flag),
        ]
        for each in get_visible(Weighing, request.user, pk=pk).vehicles.all()
    ]
    return table_response("weighed-vehicles", extension, headings, rows)


class ScaleEdit(views.SettingsView):
    model, form_class, title = Scale, forms.ScaleForm, gettext_lazy("Gauges for weighing")
    intro = gettext_lazy("Their stresses are added up. Sensors are made under Monitoring.")


class LaneCreate(views.CreateView):
    model, form_class, parent_field = Lane, forms.LaneForm, "bridge"

    def get_initial(self) -> dict[str, Any]:
        last = self.parent.lanes.last()
        if last is None:
            return {}
        same = ("detector_spacing", "length", "detector_position")
        return {"number": last.number + 1, **{name: getattr(last, name) for name in same}}


class LaneEdit(views.EditView):
    model, form_class, delete_url_name = Lane, forms.LaneForm, "weighing-lane-delete"


class KnownCreate(views.CreateView):
    model, form_class, parent_field = KnownVehicle, forms.KnownVehicleForm, "bridge"
    intro = gettext_lazy(
        "A vehicle that was weighed standing still. Each passage in the recording that has its "
        "axle spacings counts as one of its runs."
    )


class KnownEdit(views.EditView):
    model, form_class = KnownVehicle, forms.KnownVehicleForm
    delete_url_name = "known-vehicle-delete"


class WeighingDelete(views.DeleteView):
    def get_success_url(self) -> str:
        return str(self.object.get_absolute_url())
