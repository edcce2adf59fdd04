from datetime import date
from typing import Any

from django.http import HttpResponse
from django.shortcuts import redirect, render
from django.utils import timezone
from django.utils.translation import gettext_lazy as _
from django.views.decorators.http import require_POST

from bridges.inspections.models import Inspection
from bridges.models import Detail
from core.jobs.queueing import enqueue
from core.numbers import significant
from core.scoping import get_visible, require_change
from core.views import DeleteView, SettingsView
from fatigue.assessment.cases import DetailCase
from fatigue.assessment.follow_up_jobs import pending_job
from fatigue.cracks import charts, jobs
from fatigue.cracks.forms import CrackModelForm
from fatigue.cracks.models import CrackAnalysis, CrackModel, CrackStatus, UpdateStatus
from fatigue.presentation import display
from fatigue.reliability.models import beta_text

_DAYS = ("date", "due", "measured_on", "critical_on")
# More of these is safer, so they are never rounded up.
_LENGTHS = ("critical_length", "critical_depth")
_SPANS = ("years_left", "safe_interval_years", "years_to_critical", "interval_years")


def page(request: Any, pk: int) -> HttpResponse:
    detail = get_visible(Detail, request.user, pk=pk)
    record = CrackAnalysis.objects.filter(detail=detail).first()
    condition, described = DetailCase.of(detail).condition, hasattr(detail, "crack_model")
    outdated = record.stale if record else described or bool(condition.inspections)
    context = {
        "detail": detail,
        "record": record,
        "described": described,
        "outdated": outdated,
        "job": pending_job(detail.bridge, jobs.RENEW) if outdated else None,
        "closed": [crack for crack in condition.cracks if not crack.is_open],
    }
    return render(request, "cracks/detail.html", context | (_results(record) if record else {}))


def _results(record: CrackAnalysis) -> dict[str, Any]:
    today = timezone.now().date()
    found: dict[str, Any] = {
        "cracks": [
            {
                **_readable(crack),
                "label": CrackStatus(crack["status"]).label,
                "chart": charts.growth(crack, curves, today),
            }
            for crack, curves in zip(record.cracks, record.results["growth"], strict=True)
        ],
        "intervals": [
            {**_readable(row), "too_late": row["years_to_critical"] == 0}
            for row in record.results.get("intervals", ())
        ],
    }
    if record.update:
        found["update"] = _readable(record.update)
        if record.update["status"] != UpdateStatus.WITHHELD:
            found["beta_chart"] = charts.beta(record)
            found["below_target"] = record.update["beta_after"] <= record.update["target"]
            found["clear"] = [_readable(row) for row in reversed(record.update["inspections"])]
    return found


def _readable(row: dict[str, Any]) -> dict[str, Any]:
    shown = dict(row)
    for name, value in row.items():
        if value is None:
            continue
        if name in _DAYS:
            shown[name] = date.fromisoformat(value)
        elif name in _LENGTHS:
            shown[name] = significant(value, down=True)
        elif name in _SPANS:
            shown[name] = _span(value)
        elif name.startswith("beta_"):
            shown[name] = beta_text(value)
        elif name == "method":
            shown[name] = Inspection.Method(value).label
    return shown


def _span(years: float) -> str:
    return display.duration(years) if years * 365 >= 1 else str(_("%d days") % 0)


@require_POST
def run(request: Any, pk: int) -> HttpResponse:
    detail = get_visible(Detail, request.user, pk=pk)
    require_change(request.user, detail)
    enqueue(jobs.RENEW, bridge=detail.bridge, user=request.user)
    return redirect("detail-cracks", pk)


class EditModel(SettingsView):
    model = CrackModel
    form_class = CrackModelForm
    title = _("Crack model")
    delete_url_name = "crack-model-delete"
    intro = _(
        "It serves every crack at this detail, and the one that an inspection may have missed. "
        "The detail's stress is taken as the nominal stress on the uncracked plate."
    )


class DeleteModel(DeleteView):
    model = CrackModel

    def get_success_url(self) -> str:
        return str(self.object.get_absolute_url())
