"""Vibration analyses, fits of support springs and speed sweeps, with their results."""

from functools import cached_property
from typing import Any, ClassVar

from django.core.exceptions import ValidationError
from django.db import models, transaction
from django.db.models.signals import post_save
from django.dispatch import receiver
from django.urls import reverse
from django.utils.translation import gettext_lazy as _

from bridges.models import Bridge
from bridges.structures.models import StructuralModel
from core.errors import InputError
from core.fields import CompressedJSONField, number, optional_number
from core.freshness import StaleReason, Stamp, Stamped, version_field
from core.jobs.queueing import enqueue
from core.jobs.renewal import latest_job
from core.models import Job, User
from core.row_state import lock
from core.scoping import Scoped
from mechanics.traffic import Train
from monitoring.models import Recording
from traffic.models import CustomTrain, CustomVehicle, Stock

HSLM_A = [f"hslm:A{each}" for each in range(1, 11)]
_MOST_PASSAGES = 5000


class _Task(Stamped, Scoped):
    """A request for a calculation, with its job and its result."""

    kind: ClassVar[str]
    parents = ("bridge",)

    bridge = models.ForeignKey(Bridge, models.CASCADE, related_name="+", verbose_name=_("bridge"))
    result = CompressedJSONField(null=True)
    error = models.TextField(blank=True, editable=False)
    software_version = version_field()

    class Meta:
        abstract = True

    @transaction.atomic
    def start(self, user: User | None = None) -> None:
        """Saves it, drops the result of its former inputs and queues its job."""
        self.result, self.error = None, ""
        self.save()
        self.job = enqueue(self.kind, bridge=self.bridge, user=user, row=self.pk)

    @cached_property
    def job(self) -> Job | None:
        """The last job that was queued to compute it."""
        return latest_job(self.kind, bridge=self.bridge_id, row=self.pk)

    @property
    def status(self) -> str:
        """The state of the calculation: "done", "running" or "failed"."""
        if self.result is not None:
            return "done"
        return "running" if self.job and self.job.unfinished else "failed"

    @property
    def stale_reason(self) -> StaleReason | None:
        """Why the result is out of date.

        An edit drops the result, so only an upgrade can cause that.
        """
        if self.result is None:
            return None
        return Stamp(self.pk, self.software_version).stale_reason(self.pk)

    def _check_own(self, name: str) -> None:
        row = getattr(self, name, None)
        if row and row.bridge_id != self.bridge_id:
            raise ValidationError({name: _("This belongs to another bridge.")})


class Analysis(_Task):
    """The modes in a part of a recording."""

    class Unit(models.TextChoices):
        SI = "m/s2", _("m/s²")
        GRAVITY = "g", _("g")
        MILLI_G = "mg", _("thousandths of g")
        GAL = "cm/s2", _("cm/s²")
        MILLIMETRES = "mm/s2", _("mm/s²")

    kind = "vibration.analyse"

    recording = models.ForeignKey(
        Recording, models.CASCADE, related_name="+", verbose_name=_("recording")
    )
    channels = models.JSONField(_("channels"), default=list, blank=True)
    unit = models.CharField(
        _("unit"),
        max_length=5,
        choices=Unit,
        blank=True,
        help_text=_("For channels whose unit the file does not give."),
    )
    rate = optional_number(
        _("sampling rate (Hz)"), 1, 1e6, help_text=_("For a file without times.")
    )
    skip = number(_("start (s after the first sample)"), 0, 1e8, default=0)
    duration = optional_number(_("length (s)"), 0.5, 1e6, help_text=_("Empty for the rest."))
    lowest = number(_("lowest frequency (Hz)"), 0.1, 1000, default=0.5)
    highest = number(_("highest frequency (Hz)"), 0.2, 2000, default=40)
    cutoff = number(
        _("integrate above (Hz)"),
        0.05,
        100,
        default=1,
        help_text=_("Slower movement is left out of velocity and displacement."),
    )

    class Meta:
        ordering = ["-pk"]
        verbose_name = _("vibration analysis")
        verbose_name_plural = _("vibration analyses")

    def __str__(self) -> str:
        return str(self.recording)

    def get_absolute_url(self) -> str:
        return reverse("vibration-analysis", args=[self.pk])

    def clean(self) -> None:
        self._check_own("recording")
        if self.highest <= self.lowest:
            raise ValidationError({"highest": _("This must be above the lowest frequency.")})


class SpringFit(_Task):
    """The support springs that give a structural model a measured frequency."""

    kind = "vibration.fit"

    model = models.ForeignKey(
        StructuralModel, models.CASCADE, related_name="+", verbose_name=_("structural model")
    )
    frequency = number(_("measured first vertical frequency (Hz)"), 0.05, 500)

    class Meta:
        ordering = ["-pk"]
        verbose_name = _("fit of support springs")
        verbose_name_plural = _("fits of support springs")

    def __str__(self) -> str:
        return f"{self.model}, {self.frequency:g} Hz"

    def clean(self) -> None:
        self._check_own("model")

    def get_absolute_url(self) -> str:
        return f"{reverse('bridge-vibration', args=[self.bridge_id])}#springs"

    @property
    def applied(self) -> bool:
        digest = self.model.digest_in(self.software_version)
        return self.result is not None and self.result.get("applied") == digest

    @property
    def stale_reason(self) -> StaleReason | None:
        """Why the fit is out of date.

        Putting the model on these springs does not count as a change of the model.
        """
        if not self.result:
            return None
        stamp = Stamp(self.result["applied" if self.applied else "digest"], self.software_version)
        return stamp.stale_reason(self.model.digest_in(self.software_version))

    @transaction.atomic
    def apply(self) -> None:
        if not (self.result and self.result["stiffness"]):
            raise InputError(_("This fit has found no springs."))
        lock(self.model)
        if self.stale_reason == StaleReason.VERSION:
            raise InputError(_("Another version of Spanlife made this fit. Fit the springs again."))
        if self.stale:
            raise InputError(_("The model has changed since this fit. Fit the springs again."))
        self.model.set_springs(self.result["stiffness"])
        self.model.refresh_from_db()
        self.result["applied"] = self.model.digest
        self.save(update_fields=["result"])


def _hslm_a() -> list[str]:
    return list(HSLM_A)


class Sweep(_Task):
    """Trains over a simple span at a range of speeds."""

    kind = "vibration.sweep"

    name = models.CharField(_("name"), max_length=200)
    span = number(_("span (m)"), 1, 300)
    frequency = number(_("first bending frequency (Hz)"), 0.5, 100)
    damping = number(_("damping (% of critical)"), 0.1, 20, help_text=_("1 means 1 %."))
    mass = number(_("mass (t/m)"), 0.1, 500, help_text=_("Of the whole deck, with its ballast."))
    section_modulus = number(
        _("section modulus W at midspan (m³)"),
        1e-5,
        100,
        help_text=_("Of all the girders that carry the track."),
    )
    acceleration_limit = number(
        _("limit of deck acceleration (m/s²)"),
        0.1,
        50,
        default=3.5,
        help_text=_("EN 1990 annex A2: 3.5 with ballast, 5 without (unconfirmed)."),
    )
    trains = models.JSONField(_("trains"), default=_hslm_a)
    slowest = number(_("from (km/h)"), 10, 600, default=100)
    fastest = number(_("to (km/h)"), 10, 600, default=360)
    step = number(_("step (km/h)"), 0.5, 20, default=5)

    class Meta:
        ordering = ["-pk"]
        verbose_name = _("speed sweep")
        verbose_name_plural = _("speed sweeps")

    def __str__(self) -> str:
        return self.name

    def get_absolute_url(self) -> str:
        return reverse("vibration-sweep", args=[self.pk])

    def clean(self) -> None:
        if self.fastest <= self.slowest:
            raise ValidationError({"fastest": _("This must be above the first speed.")})
        try:
            passages = len(self.chosen_trains()) * (self.fastest - self.slowest) / self.step
        except InputError as error:
            raise ValidationError({"trains": str(error)}) from None
        if passages > _MOST_PASSAGES:
            text = _("That makes more than %d passages. Take a longer step or fewer trains.")
            raise ValidationError({"step": text % _MOST_PASSAGES})

    def chosen_trains(self) -> list[Train]:
        stock = Stock()
        trains = [stock.train(key) for key in dict.fromkeys(self.trains)]
        for train in trains:
            if train.distributed:
                raise InputError(_("%s is a static load model, not a train.") % train.name)
        return trains


@receiver(post_save, sender=CustomTrain)
@receiver(post_save, sender=CustomVehicle)
def _sweep_again(instance: CustomTrain | CustomVehicle, created: bool, **_signal: Any) -> None:
    """Run the sweeps again that use a train or a vehicle which has changed."""
    if created:
        return
    trains = instance.trains() if isinstance(instance, CustomVehicle) else []
    keys = {each.key for each in (instance, *trains)}
    for sweep in Sweep.objects.defer("result"):
        if keys.intersection(sweep.trains):
            sweep.start()


Task = Analysis | SpringFit | Sweep
Result = dict[str, Any]
