"""A bridge's monitoring page, and the pages of its sensors, recordings and gauges."""

from contextlib import suppress
from datetime import UTC, date, datetime, time, timedelta
from functools import partial
from typing import Any

from django.contrib import messages
from django.core.paginator import Paginator
from django.http import FileResponse, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.urls import reverse
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy
from django.views.decorators.http import require_POST

from bridges.models import Bridge, Detail
from core import charts, notices, views
from core.errors import InputError
from core.jobs.watching import watched
from core.scoping import get_visible, require_change
from core.stale_forms import edit_form, editing
from monitoring.filters import RecordingFilter
from monitoring.forms import ExclusionForm, GaugesForm, SensorForm
from monitoring.models import Exclusion, Gauge, Logger, Recording, Sensor
from monitoring.spectra import recorded_days
from monitoring.upload import intake

_AROUND_EVENT = timedelta(seconds=30)
_TAB = {"tab": "bridge-monitoring"}
# By the milliseconds from tick to tick. Plotly's own dates are American.
_TICKS = [
    {"dtickrange": [None, 999], "value": "%H:%M:%S.%3f\n%Y-%m-%d"},
    {"dtickrange": [999, 59_999], "value": "%H:%M:%S\n%Y-%m-%d"},
    {"dtickrange": [59_999, 86_399_999], "value": "%H:%M\n%Y-%m-%d"},
    {"dtickrange": [86_399_999, None], "value": "%Y-%m-%d"},
]


def overview(request: Any, pk: int) -> HttpResponse:
    bridge = get_visible(Bridge, request.user, pk=pk)
    own = Recording.objects.filter(bridge=bridge)
    everything = own.select_related("job", "bridge").defer("parts", "channel_names")
    chosen = RecordingFilter(request.GET, everything, request=request)
    context = {
        "bridge": bridge,
        "filter": chosen,
        "page_obj": Paginator(chosen.qs, 25).get_page(request.GET.get("page")),
        "states": {state: everything.in_state(state).count() for state in ("failed", "draft")},
        "has_recordings": everything.exists(),
        "job": watched(request, bridge.jobs.filter(exclusive=True)),
        "sensors": bridge.sensors.select_related("logger").prefetch_related("gauges__detail"),
        "loggers": Logger.objects.with_state().filter(bridge=bridge),
        "exclusions": bridge.exclusions.select_related("sensor", "recording"),
        **_calendar(bridge, request.GET),
    }
    return render(request, "monitoring/overview.html", context)


def _calendar(bridge: Bridge, query: Any) -> dict[str, Any]:
    details = list(Detail.objects.filter(member__bridge=bridge, gauges__isnull=False).distinct())
    detail = next((each for each in details if str(each.pk) == query.get("detail")), None)
    days = recorded_days.days(bridge, detail)
    years = sorted({day.date.year for day in days})
    year = next((y for y in years if str(y) == query.get("year")), max(years, default=0))
    shown = detail or next(iter(details), None)
    gauge = shown.gauges.first() if shown else None
    return {
        "details": details,
        "chosen_detail": detail,
        "years": years,
        "year": year,
        "months": recorded_days.months(days, year),
        "covered_seconds": sum(day.seconds for day in days),
        "covered_passages": sum(day.passages for day in days),
        "viewer_url": reverse("sensor-signal", args=[gauge.sensor_id]) if gauge else "",
    }


class SensorCreate(views.CreateView):
    model, form_class, parent_field = Sensor, SensorForm, "bridge"


class SensorEdit(views.EditView):
    model, form_class, delete_url_name = Sensor, SensorForm, "sensor-delete"


class ExclusionCreate(views.CreateView):
    model, form_class, parent_field = Exclusion, ExclusionForm, "bridge"
    title = gettext_lazy("Exclude an interval")
    intro = gettext_lazy(
        "Its readings are left out and do not count as recorded time. The files are not changed."
    )

    def get_initial(self) -> dict[str, Any]:
        return {name: self.request.GET.get(name) for name in ExclusionForm.Meta.fields}


class ExclusionEdit(views.EditView):
    model, form_class, delete_url_name = Exclusion, ExclusionForm, "exclusion-delete"


def gauges(request: Any, pk: int) -> HttpResponse:
    detail = get_visible(Detail, request.user, pk=pk)
    require_change(request.user, detail)
    with editing(request, detail) as posted:
        history = Gauge.history.filter(detail_id=detail.pk)
        form = edit_form(partial(GaugesForm, detail), posted, history)
        if form.is_valid():
            try:
                form.save()
            except InputError as error:
                form.add_error(None, str(error))
            else:
                messages.success(request, _("Saved."))
                return redirect(detail)
    context = {"form": form, "subject": detail, "cancel_url": detail.get_absolute_url()}
    return render(request, "monitoring/gauges.html", {"title": _("Gauges"), **context})


def recording_page(request: Any, pk: int) -> HttpResponse:
    recording = get_visible(Recording, request.user, pk=pk)
    # A tally repeats the warnings of the file and of its channels, which the page shows above.
    of_channels = (w for channel in recording.channels for w in channel["warnings"])
    shown = {(w.code, w.items) for w in notices.read([*recording.file_warnings, *of_channels])}
    tallies = [
        (tally, [w for w in tally.warnings if (w.code, w.items) not in shown])
        for tally in recording.tallies.select_related("detail")
    ]
    context = {"bridge": recording.bridge, "recording": recording, "tallies": tallies, **_TAB}
    return render(request, "monitoring/recording.html", context)


def download(request: Any, pk: int) -> FileResponse:
    return intake.download(get_visible(Recording, request.user, pk=pk))


@require_POST
def set_withdrawn(request: Any, pk: int, withdrawn: bool) -> HttpResponse:
    recording = get_visible(Recording, request.user, pk=pk)
    require_change(request.user, recording)
    intake.set_withdrawn(recording, withdrawn, request.user)
    return redirect(recording)


def signal_page(request: Any, pk: int) -> HttpResponse:
    """The viewer opens on a `recording`, a `day`, the time `at`, or else the latest recording."""
    sensor = get_visible(Sensor, request.user, pk=pk)
    counted = sensor.bridge.recordings.filter(status=Recording.Status.COUNTED)
    asked = request.GET.get("recording", "")
    recording = get_object_or_404(counted, pk=asked) if asked.isdecimal() else None
    opening = recording or _latest(sensor)
    span = (opening.start, opening.end) if opening else None
    with suppress(ValueError, OverflowError):
        midnight = datetime.combine(date.fromisoformat(request.GET.get("day", "")), time(), UTC)
        span, opening = (midnight, midnight + timedelta(days=1)), None
    with suppress(ValueError, OverflowError):
        at = datetime.fromisoformat(request.GET.get("at", ""))
        at = at.astimezone(UTC) if at.tzinfo else at.replace(tzinfo=UTC)
        span, opening = (at - _AROUND_EVENT, at + _AROUND_EVENT), recording
    context = {
        "bridge": sensor.bridge,
        "sensor": sensor,
        "sensors": sensor.bridge.sensors.all(),
        # Dated recordings are seen together; one that is undated or withdrawn stands alone.
        "recording": opening if opening and (opening.withdrawn or not opening.dated) else None,
        "span": span,
        "figure": _empty_figure(sensor),
    }
    return render(request, "monitoring/signal.html", {**context, **_TAB})


def _empty_figure(sensor: Sensor) -> charts.Figure:
    """Make an empty chart, whose points the page's script fills in."""
    lines = [(_("As logged"), charts.ACCENT)]
    if sensor.measures_stress and sensor.conditioning:
        lines = [(_("As logged"), charts.GREY), (_("Filtered, as counted"), charts.ACCENT)]
    return charts.figure(
        [{"name": name, "mode": "lines", "line": {"color": c, "width": 1}} for name, c in lines],
        x=_("Time (UTC)"),
        y=_("Stress (MPa)") if sensor.measures_stress else sensor.get_unit_display(),
        xaxis={"type": "date", "tickformatstops": _TICKS, "hoverformat": "%Y-%m-%d %H:%M:%S.%L"},
        yaxis={"fixedrange": True},
        margin={"l": 62},
    )


def _latest(sensor: Sensor) -> Recording | None:
    active = sensor.bridge.recordings.filter(status=Recording.Status.COUNTED, withdrawn=False)
    sensors = list(sensor.bridge.sensors.all())
    for recording in active.order_by("-end").defer("channels", "parts").iterator():
        if recording.feeds(sensor, sensors):
            return recording
    return None
