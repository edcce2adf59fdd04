"""Raise and resolve the alerts on late and failing loggers, and on their dead gauges."""

from core.notices import Notice, NoticeKind, Severity, gettext_noop
from fatigue.alerts.kinds import AlertKind
from fatigue.alerts.models import Alert
from fatigue.alerts.raising import reconcile
from monitoring.loggers import sensor_states
from monitoring.loggers.sensor_states import SensorState, SensorStatus
from monitoring.models import Logger

_LONGEST_CAUSE = 300

_LATE = NoticeKind(
    "alert.logger_late", gettext_noop("The logger has sent no new data since %(since)s UTC.")
)
_FAILING = NoticeKind(
    "alert.logger_failing", gettext_noop("The logger is failing. %(cause)s"), Severity.ERROR
)
_DEAD = NoticeKind("alert.gauge_dead", gettext_noop("The gauge stands still, or gives no value."))
_MISSING = NoticeKind(
    "alert.gauge_missing", gettext_noop("The gauge is no longer in its logger's files.")
)


def check() -> None:
    loggers = list(Logger.objects.with_state().filter(paused=False))
    _check_loggers(loggers)
    _check_gauges([s for own in sensor_states.of_loggers(loggers).values() for s in own])


def _check_loggers(loggers: list[Logger]) -> None:
    wanted = []
    for logger in loggers:
        if logger.is_late:
            since = f"{logger.last_data or logger.first_seen:%Y-%m-%d %H:%M}"
            wanted.append(_of_logger(logger, AlertKind.LOGGER_LATE, _LATE(since=since)))
        if cause := logger.failure[:_LONGEST_CAUSE]:
            wanted.append(_of_logger(logger, AlertKind.LOGGER_FAILING, _FAILING(cause=cause)))
    scope = Alert.objects.filter(kind__in=(AlertKind.LOGGER_LATE, AlertKind.LOGGER_FAILING))
    followed = {str(logger.pk) for logger in loggers}
    reconcile(scope, wanted, is_cleared=lambda alert: alert.key in followed)


def _of_logger(logger: Logger, kind: AlertKind, message: Notice) -> Alert:
    return Alert(
        bridge_id=logger.bridge_id,
        kind=kind,
        key=str(logger.pk),
        message=message.about(logger),
        path=logger.get_absolute_url(),
        facts={"logger": logger.pk},
    )


def _check_gauges(statuses: list[SensorStatus]) -> None:
    wanted = [
        Alert(
            bridge_id=status.sensor.bridge_id,
            kind=AlertKind.GAUGE_DEAD,
            key=str(status.sensor.pk),
            message=fault.about(status.sensor),
            path=logger.get_absolute_url(),
            facts={"logger": logger.pk, "sensor": status.sensor.pk},
        )
        for status in statuses
        if (logger := status.sensor.logger) and (fault := _fault(status, logger))
    ]
    alive = {str(s.sensor.pk) for s in statuses if s.state in (SensorState.UP, SensorState.SILENT)}
    scope = Alert.objects.filter(kind=AlertKind.GAUGE_DEAD)
    reconcile(scope, wanted, is_cleared=lambda alert: alert.key in alive)


def _fault(status: SensorStatus, logger: Logger) -> Notice | None:
    if status.peak and status.peak.dead:
        return _DEAD()
    # While a logger fails, all its gauges may be missing. Its own alert covers them.
    return _MISSING() if status.state == SensorState.MISSING and not logger.failure else None
