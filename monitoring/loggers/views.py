"""The pages of loggers."""

from collections import Counter
from typing import Any

from django.contrib import messages
from django.core.paginator import Paginator
from django.db import transaction
from django.http import HttpResponse
from django.shortcuts import redirect, render
from django.urls import reverse
from django.utils.cache import add_never_cache_headers
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy
from django.views.decorators.http import require_POST

from core import views
from core.errors import InputError
from core.scoping import get_visible, require_change, visible
from monitoring.loggers import mending, sensor_states
from monitoring.loggers.forms import ClockForm, LoggerForm, RenamingForm
from monitoring.models import Logger, Recording

_RECORDINGS_SHOWN = 10


def network(request: Any) -> HttpResponse:
    """Every logger that the user may see, with its sensors, worst first."""
    loggers: Any = visible(Logger, request.user)
    rows = sensor_states.worst_first(loggers.with_state())
    counts = Counter(logger.state for logger, _sensors in rows)
    chosen = request.GET.get("state")
    if chosen in Logger.State.values:
        rows = [row for row in rows if row[0].state == chosen]
    context = {
        "page_obj": Paginator(rows, 100).get_page(request.GET.get("page")),
        "counts": [(state, counts[state]) for state in Logger.State],
        "total": counts.total(),
    }
    return render(request, "loggers/network.html", context)


def logger_page(request: Any, pk: int) -> HttpResponse:
    return _page(request, get_visible(Logger, request.user, pk=pk))


def _page(request: Any, logger: Logger, form: RenamingForm | None = None) -> HttpResponse:
    recordings: Any = logger.recordings.select_related("job", "bridge").defer("parts")
    failed = recordings.in_state("failed")
    context = {
        "bridge": logger.bridge,
        "logger": logger,
        "tab": "bridge-monitoring",
        "form": form or RenamingForm(logger),
        "sensors": sensor_states.of_loggers([logger])[logger.pk],
        "unknown_channels": mending.unknown_channels(logger),
        "recordings": recordings[:_RECORDINGS_SHOWN],
        "failed_count": failed.count(),
        "example": failed.first() or recordings.filter(dropped=None).first(),
        "data_url": request.build_absolute_uri(reverse("api:logger-data", args=[logger.pk])),
    }
    response = render(request, "loggers/logger.html", context)
    if logger.token:
        add_never_cache_headers(response)
    return response


class LoggerCreate(views.CreateView):
    model, form_class, parent_field = Logger, LoggerForm, "bridge"
    intro = gettext_lazy("A logger sends its own files, and Spanlife tells you when they stop.")

    def form_valid(self, form: Any) -> HttpResponse:
        response = super().form_valid(form)
        # The token is not stored, so a redirect could not show it.
        return _page(self.request, form.instance) if form.instance.token else response


class LoggerEdit(views.EditView):
    model, form_class, delete_url_name = Logger, LoggerForm, "logger-delete"


def _to_change(request: Any, pk: int) -> Logger:
    logger = get_visible(Logger, request.user, pk=pk)
    require_change(request.user, logger)
    return logger


@require_POST
def new_token(request: Any, pk: int) -> HttpResponse:
    logger = _to_change(request, pk)
    logger.new_token()
    logger.save(update_fields=["token_digest"])
    return _page(request, logger)


@require_POST
def rename_channels(request: Any, pk: int) -> HttpResponse:
    logger = _to_change(request, pk)
    form = RenamingForm(logger, request.POST)
    return redirect(logger) if _saved(request, form) else _page(request, logger, form)


@require_POST
def accept_channels(request: Any, pk: int) -> HttpResponse:
    mending.accept_channels(logger := _to_change(request, pk))
    return redirect(logger)


@require_POST
def retry(request: Any, pk: int) -> HttpResponse:
    mending.retry_failed(logger := _to_change(request, pk))
    return redirect(logger)


def correct_clock(request: Any, pk: int) -> HttpResponse:
    first = get_visible(Recording, request.user, pk=pk)
    require_change(request.user, first)
    form = ClockForm(first, request.POST if request.method == "POST" else None)
    if _saved(request, form):
        return redirect(first)
    page = {"title": _("Correct the clock"), "subject": first, "form": form, "first": first}
    return render(request, "loggers/clock.html", {**page, "cancel_url": first.get_absolute_url()})


def _saved(request: Any, form: ClockForm | RenamingForm) -> bool:
    if not form.is_valid():
        return False
    try:
        with transaction.atomic():
            form.save()
    except InputError as error:
        form.add_error(None, str(error))
        return False
    messages.success(request, _("Saved. The files are counted again."))
    return True
