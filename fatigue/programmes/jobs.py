"""The job that runs a programme, and the default cost of actions."""

from collections.abc import Sequence
from typing import Any

from django.db import transaction
from django.utils.translation import gettext_lazy as _

from core.errors import InputError
from core.jobs import queueing
from core.jobs.kinds import job
from core.jobs.run import Run
from core.models import Job
from fatigue.actions.models import Action, ActionKind
from fatigue.programmes.models import OPTIMISE, PriceList, Programme

_PRICE_OF: dict[str, str] = {
    ActionKind.INSPECT: "inspection",
    ActionKind.MEASURE_CRACK: "close_inspection",
    ActionKind.REPAIR: "crack_repair",
    ActionKind.ASSESS: "assessment",
    ActionKind.MONITOR: "monitoring",
}


@job(_("Choosing the programme's work"), study=True)
def optimise(run: Run, programme: int) -> None:
    from fatigue.programmes.optimising import run_programme  # brings in SciPy

    row = Programme.objects.filter(pk=programme).first()
    if row is None:
        raise InputError(_("The programme was deleted before it was run."))
    if not row.adopted:
        run_programme(row, run)


@transaction.atomic
def start(programme: Programme, user: Any) -> Job:
    """Queue the programme, and stop a run under way, which has older inputs."""
    if programme.adopted:
        raise InputError(_("An adopted programme cannot be changed. Make a new one."))
    if programme.job and programme.job.status == Job.Status.RUNNING:
        queueing.cancel(programme.job)
    programme.job = queueing.enqueue(
        OPTIMISE, line=programme.line, user=user, programme=programme.pk
    )
    return programme.job


def price_actions(actions: Sequence[Action]) -> None:
    """Give new actions their default cost.

    The repair of a worn member is a strengthening, and after that a replacement.
    """
    if priced := [action for action in actions if action.kind in _PRICE_OF]:
        prices = PriceList.current()
        for action in priced:
            is_worn = action.key.startswith("worn:")
            renewal = "replacement" if action.basis.get("strengthened") else "strengthening"
            action.cost = getattr(prices, renewal if is_worn else _PRICE_OF[action.kind])
