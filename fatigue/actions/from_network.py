"""The actions that need no assessment: model a bridge that screened high, and mend a logger."""

from collections.abc import Sequence
from datetime import timedelta

from django.db import transaction
from django.db.models import QuerySet
from django.utils import timezone
from django.utils.translation import gettext as _

from fatigue.actions import calls
from fatigue.actions.calls import CallForWork, Ending
from fatigue.actions.models import Action, ActionKind, ActionState
from fatigue.planning.rules import add_months
from fatigue.screening.models import Band, Screening, is_superseded
from monitoring.models import Logger

_ASSESS_MONTHS = 12
_MOST_AT_ONCE = 5000
_MEND_WITHIN = timedelta(days=7)
# A logger that misses a few deliveries has an alert. It is not yet worth a visit.
_LONG_SILENCE = timedelta(days=1)


def follow_missed_screenings() -> None:
    """Catch up with the bridges whose screening changed outside the job that screens."""
    asked = Action.objects.filter(key="assess", automatic=True, closed=None).values_list("bridge")
    differing = set(asked) ^ set(_screened_high().values_list("bridge"))
    follow_screenings([pk for (pk,) in sorted(differing)[:_MOST_AT_ONCE]])


def _screened_high() -> QuerySet[Screening]:
    high = Screening.objects.filter(band=Band.HIGH, superseded=False)
    return high.exclude(is_superseded("bridge__assessment__"))


@transaction.atomic(savepoint=False)
def follow_screenings(bridge_ids: Sequence[int]) -> None:
    """Ask for a model of each of these bridges that has screened high and has no assessment."""
    unclosed = Action.objects.filter(bridge__in=bridge_ids, closed=None)
    found = list(unclosed.filter(kind=ActionKind.ASSESS))
    actions = [action for action in found if action.automatic]
    dates = {action.bridge_id: action.due for action in actions}
    due = add_months(timezone.now().date(), _ASSESS_MONTHS)
    high = _screened_high().filter(bridge__in=bridge_ids)
    text = _(
        "Screening from the inventory gives this bridge a high priority: it may have used its "
        "whole fatigue life. Model it, so that it can be assessed."
    )
    wanted = [
        CallForWork(pk, "assess", ActionKind.ASSESS, dates.get(pk, due), text)
        for pk in high.values_list("pk", flat=True)
    ]
    # The assessment itself closes these as done, before the screening follows it.
    calls.reconcile(actions, wanted, lambda action, call: None, added=found)


@transaction.atomic
def follow_loggers() -> None:
    """Ask to mend each logger that fails or has long been silent, until it is up or paused."""
    unclosed = Action.objects.filter(automatic=True, kind=ActionKind.MEND_LOGGER, closed=None)
    actions = {action.key: action for action in unclosed}
    loggers = {f"logger:{logger.pk}": logger for logger in Logger.objects.with_state()}
    now, wanted = timezone.now(), []
    for key, logger in loggers.items():
        silent_from = logger.late_after
        if logger.failure:
            text = _("The logger “%(name)s” is failing. %(why)s")
        elif (
            logger.is_late and silent_from and (key in actions or now > silent_from + _LONG_SILENCE)
        ):
            text = _("The logger “%(name)s” has sent no new data since %(day)s.")
        else:
            continue
        last = logger.last_data or logger.first_seen or now
        text %= {"name": logger.name, "why": logger.failure, "day": last.date()}
        due = actions[key].due if key in actions else now.date() + _MEND_WITHIN
        basis = {"logger": logger.pk}
        wanted.append(
            CallForWork(logger.bridge_id, key, ActionKind.MEND_LOGGER, due, text, basis=basis)
        )

    def mended(action: Action, call: CallForWork | None) -> Ending | None:
        if action.key in loggers and loggers[action.key].state == Logger.State.UP:
            return Ending(ActionState.DONE, _("The logger is sending data again."))
        return None

    calls.reconcile(actions.values(), wanted, mended)
