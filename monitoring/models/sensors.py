"""Sensors, and the gauges that combine them into a detail's stress."""

from collections.abc import Iterable
from typing import Any

from django.core.exceptions import ValidationError
from django.db import models
from django.db.models import Q
from django.urls import reverse
from django.utils.translation import gettext_lazy as _

from bridges.inputs import AssessmentInput
from bridges.models import Bridge, Detail
from core import units
from core.fields import number, optional_number
from monitoring.models.loggers import Logger
from monitoring.signals.counting_setup import CELSIUS, DETECTOR


class Sensor(AssessmentInput):
    """One channel of a bridge's logger."""

    class Unit(models.TextChoices):
        MICROSTRAIN = "microstrain", _("microstrain (µm/m)")
        STRAIN = "strain", _("strain (m/m)")
        MPA = "MPa", _("MPa")
        KSI = "ksi", _("ksi")
        TEMPERATURE = CELSIUS, _("temperature (°C)")
        ACCELERATION = "m/s2", _("acceleration (m/s²)")
        GRAVITY = "g", _("acceleration (g)")
        AXLE_DETECTOR = DETECTOR, _("axle detector")

    CONDITIONING = (
        "spike_limit",
        "temperature",
        "thermal_output",
        "drift_time",
        "low_pass",
        "gate",
    )
    parents = ("bridge",)

    bridge = models.ForeignKey(
        Bridge, models.CASCADE, related_name="sensors", verbose_name=_("bridge")
    )
    logger = models.ForeignKey(
        Logger,
        models.RESTRICT,
        null=True,
        blank=True,
        related_name="sensors",
        verbose_name=_("logger"),
        help_text=_("If empty, the first logger that sends this channel takes the sensor."),
    )
    channel = models.CharField(
        _("channel"), max_length=200, help_text=_("Its name in the logger's files.")
    )
    unit = models.CharField(_("unit"), max_length=12, choices=Unit)
    modulus = number(
        _("Young's modulus (MPa)"),
        1000,
        1e6,
        default=units.STEEL_MODULUS,
        help_text=_("It turns strain into stress."),
    )
    zero = number(
        _("zero reading"),
        -1e9,
        1e9,
        default=0,
        help_text=_("With no traffic on the bridge. It moves mean stresses, not ranges."),
    )
    location = models.CharField(_("location"), max_length=200, blank=True)
    aliases = models.TextField(
        _("other channel names"), blank=True, help_text=_("One a line, if files differ.")
    )
    file_unit = models.CharField(
        _("unit in files"),
        max_length=50,
        blank=True,
        help_text=_("What the files write for this unit, if Spanlife takes that for another."),
    )
    spike_limit = optional_number(
        _("remove spikes above (MPa)"),
        0.001,
        2000,
        help_text=_("One or two samples that stand this far from their neighbours."),
    )
    temperature = models.ForeignKey(
        "self",
        models.RESTRICT,
        null=True,
        blank=True,
        related_name="+",
        verbose_name=_("remove temperature by sensor"),
    )
    thermal_output = optional_number(
        _("reading per °C"), -1e4, 1e4, help_text=_("In this sensor's unit.")
    )
    drift_time = optional_number(
        _("remove drift slower than (s)"),
        30,
        1e7,
        help_text=_("A time constant, many times the longest passage."),
    )
    low_pass = optional_number(
        _("low-pass filter (Hz)"), 0.01, 1e6, help_text=_("Well above the bridge's frequencies.")
    )
    gate = optional_number(
        _("noise gate (MPa)"), 0.001, 100, help_text=_("Smaller ranges are not counted.")
    )

    class Meta:
        ordering = ["channel", "pk"]
        verbose_name = _("sensor")
        verbose_name_plural = _("sensors")
        constraints = [
            models.UniqueConstraint(
                fields=["bridge", "channel"], condition=Q(logger=None), name="one_free_channel"
            ),
            models.UniqueConstraint(fields=["logger", "channel"], name="one_channel_per_logger"),
        ]

    def __str__(self) -> str:
        return f"{self.channel} ({self.logger})" if self.logger_id else self.channel

    def get_absolute_url(self) -> str:
        return f"{reverse('bridge-monitoring', args=[self.bridge_id])}#sensors"

    def clean(self) -> None:
        if self.logger and self.logger.bridge_id != self.bridge_id:
            raise ValidationError({"logger": _("This belongs to another bridge.")})
        alike = Sensor.objects.filter(bridge=self.bridge_id, logger=self.logger_id)
        if alike.filter(channel=self.channel).exclude(pk=self.pk).exists():
            text = _("This channel already has a sensor. If it is another logger's, choose that.")
            raise ValidationError({"channel": text})
        if (self.temperature is None) != (self.thermal_output is None):
            missing = "temperature" if self.temperature is None else "thermal_output"
            raise ValidationError({missing: _("Temperature removal needs this too.")})
        heat = self.temperature
        if heat and (heat.bridge_id != self.bridge_id or heat.unit != CELSIUS or heat == self):
            raise ValidationError({"temperature": _("Choose a temperature sensor of this bridge.")})
        if heat and len({heat.logger_id, self.logger_id} - {None}) > 1:
            raise ValidationError({"temperature": _("Choose a temperature sensor of this logger.")})
        if self.pk and not self.measures_stress and self.gauges.exists():
            raise ValidationError({"unit": _("Details take their stress from this sensor.")})
        if self.pk and self.unit != CELSIUS and Sensor.objects.filter(temperature=self).exists():
            raise ValidationError({"unit": _("Other sensors take their temperature from this.")})

    @property
    def measures_stress(self) -> bool:
        return self.unit in units.UNITS

    @property
    def scale(self) -> float:
        """MPa for each unit of reading. Raises InputError unless the sensor measures stress."""
        return units.to_mpa(self.unit, self.modulus)

    @property
    def other_names(self) -> tuple[str, ...]:
        return tuple(name.strip() for name in self.aliases.splitlines() if name.strip())

    @property
    def conditioning(self) -> list[Any]:
        """The names of the filters that are on."""
        filters = (
            (self.spike_limit, _("spike removal")),
            (self.thermal_output, _("temperature removal")),
            (self.drift_time, _("drift removal")),
            (self.low_pass, _("low-pass")),
            (self.gate, _("noise gate")),
        )
        return [name for setting, name in filters if setting]


def sensors_for(logger_id: int | None, sensors: Iterable[Sensor]) -> list[Sensor]:
    """Choose the sensors of a bridge that a file can feed, one for each channel name.

    A logger's file feeds that logger's sensors, and those without a logger. An uploaded file
    prefers a sensor without a logger, and then the oldest.
    """
    possible = [s for s in sensors if logger_id is None or s.logger_id in (logger_id, None)]
    chosen: dict[str, Sensor] = {}
    for sensor in sorted(possible, key=lambda each: (each.logger_id != logger_id, each.pk)):
        chosen.setdefault(sensor.channel, sensor)
    return [sensor for sensor in possible if chosen[sensor.channel] is sensor]


class Gauge(AssessmentInput):
    """One term of a detail's stress: `factor` times the stress of a sensor."""

    parents = ("detail",)

    detail = models.ForeignKey(
        Detail, models.CASCADE, related_name="gauges", verbose_name=_("detail")
    )
    sensor = models.ForeignKey(
        Sensor, models.RESTRICT, related_name="gauges", verbose_name=_("sensor")
    )
    factor = number(_("factor"), -1e6, 1e6, default=1)

    class Meta:
        ordering = ["pk"]
        verbose_name = _("gauge")
        verbose_name_plural = _("gauges")
        unique_together = [("detail", "sensor")]

    def __str__(self) -> str:
        return f"{self.factor:g} × {self.sensor}"
