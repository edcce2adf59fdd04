"""An invented bridge with two permanent loggers: one has caught an overload, and one is late."""

from datetime import date, timedelta

from django.utils import timezone

from bridges.models import Bridge, Detail, Line, Member
from fatigue.alerts.models import StressLimit
from monitoring.counting.gauges import set_gauges
from monitoring.loggers import synthetic
from monitoring.models import Logger, Sensor

_PERIOD = 6 * 3600  # seconds
_FILES, _OVERLOADED_FILE = 12, 7
_OVERLOAD = 1100.0  # microstrain, which is 231 MPa
_LIMIT = 100.0  # MPa, about twice the range of the ordinary trains
_SILENT_FOR = timedelta(days=11)


def load() -> None:
    bridge = Bridge.objects.create(
        code="COAST-4",
        name="Lagoon viaduct",
        line=Line.objects.get(code="COAST"),
        km=141.5,
        opened=date(1988, 1, 1),
        material=Bridge.Material.STEEL,
        structure_type="girder",
        spans=2,
        longest_span=28.0,
        length=56.0,
        latitude=-29.44,
        longitude=-50.12,
        synthetic=True,
        notes="Synthetic: this bridge, its place and the signals of its loggers are invented.",
    )
    now = timezone.now()
    end = now.timestamp() // _PERIOD * _PERIOD
    # It is marked as synthetic, so the periodic work goes on sending its files.
    healthy = _logger(bridge, "North span", is_synthetic=True)
    detail = Detail.objects.get(gauges__sensor__logger=healthy)
    StressLimit.objects.create(detail=detail, max_range=_LIMIT)
    for number in range(_FILES):
        size = {"largest": _OVERLOAD} if number == _OVERLOADED_FILE else {}
        synthetic.send(healthy, end - (_FILES - number) * _PERIOD, **size)
    late, stopped = _logger(bridge, "South span", is_synthetic=False), now - _SILENT_FOR
    for number in (2, 1):
        synthetic.send(late, end - _SILENT_FOR.total_seconds() - number * _PERIOD)
    late.recordings.update(uploaded=stopped)
    times = dict.fromkeys(("first_seen", "last_seen", "last_data"), stopped)
    Logger.objects.filter(pk=late.pk).update(**times)


def _logger(bridge: Bridge, name: str, is_synthetic: bool) -> Logger:
    """Both loggers call their channel SG1."""
    logger = Logger.objects.create(
        bridge=bridge, name=name, period_minutes=_PERIOD / 60, synthetic=is_synthetic
    )
    sensor = Sensor.objects.create(
        bridge=bridge, logger=logger, channel="SG1", unit="microstrain", location="Synthetic gauge"
    )
    member = Member.objects.create(bridge=bridge, name=name)
    detail = Detail.objects.create(member=member, name=f"{name}, stiffener weld", curve="en1993:80")
    set_gauges(detail, [(sensor, 1.0)])
    return logger
