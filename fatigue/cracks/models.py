"""A detail's crack model (its plate and steel), and the latest crack analysis."""

from datetime import timedelta
from typing import Any

from django.core.exceptions import ValidationError
from django.db import models
from django.urls import reverse
from django.utils.translation import gettext_lazy as _

from bridges.inputs import AssessmentInput
from bridges.models import Detail
from core.fields import CompressedJSONField, NoticesField, number, optional_number
from core.freshness import StaleReason, Stamped, fresh, stale_reason
from core.scoping import Scoped
from fatigue.reliability.models import STALE_AFTER
from mechanics.cracks import geometry as shapes
from mechanics.cracks.laws import WELD_THRESHOLD

_CRACK_STALE_AFTER = timedelta(days=7)


class Shape(models.TextChoices):
    WELD_TOE = "weld_toe", _("Surface crack at a weld toe")
    SURFACE = "surface", _("Surface crack away from welds")
    EDGE = "edge", _("Through crack from an edge")
    CENTRE = "centre", _("Through crack in the middle of a plate")
    HOLE = "hole", _("Through crack from a rivet or bolt hole")
    CONSTANT = "constant", _("Another, with a constant factor Y")


class GrowthLaw(models.TextChoices):
    SIMPLIFIED = "simplified", _("Simplified, for design")
    HIGH_RATIO_UPPER = "high_ratio_upper", _("Welds or R ≥ 0.5: mean + 2 deviations")
    HIGH_RATIO_MEAN = "high_ratio_mean", _("Welds or R ≥ 0.5: mean")
    LOW_RATIO_UPPER = "low_ratio_upper", _("R < 0.5: mean + 2 deviations")
    LOW_RATIO_MEAN = "low_ratio_mean", _("R < 0.5: mean")


class Access(models.TextChoices):
    GOOD = "good", _("Easy access, good conditions")
    NORMAL = "normal", _("Moderate access, normal conditions")
    POOR = "poor", _("Hard access, poor conditions")


class CrackStatus(models.TextChoices):
    GROWING = "growing", _("Growing")
    BEYOND_FORECAST = "beyond_forecast", _("Growing slowly")
    CRITICAL = "critical", _("May be critical")
    UNEXPLAINED = "unexplained", _("Not explained")
    UNCOVERED = "uncovered", _("Loading unknown")
    INCOMPLETE = "incomplete", _("Inputs missing")


class UpdateStatus(models.TextChoices):
    UPDATED = "updated", _("Updated")
    BELOW_TARGET = "below_target", _("Below target even so")
    WITHHELD = "withheld", _("Not updated")


# The sizes that each shape needs, apart from the thickness.
NEEDS: dict[str, tuple[str, ...]] = {
    Shape.WELD_TOE: ("weld_footprint",),
    Shape.SURFACE: (),
    Shape.EDGE: ("width",),
    Shape.CENTRE: ("width",),
    Shape.HOLE: ("width", "hole_diameter"),
    Shape.CONSTANT: ("width", "factor"),
}


class CrackModel(AssessmentInput):
    """The plate, steel and law of growth of a detail. All its cracks share this model."""

    parents = ("detail",)

    detail = models.OneToOneField(
        Detail, models.CASCADE, related_name="crack_model", verbose_name=_("detail")
    )
    shape = models.CharField(
        _("kind of crack"),
        max_length=10,
        choices=Shape,
        help_text=_(
            "A recorded length is always the whole length seen on the surface, from tip to tip "
            "or from the edge of the plate or hole. It is never a depth or a half length."
        ),
    )
    thickness = number(_("plate thickness (mm)"), 2, 300)
    width = optional_number(_("full plate width (mm)"), 10, 20_000)
    hole_diameter = optional_number(_("hole diameter (mm)"), 2, 500)
    weld_footprint = optional_number(
        _("weld footprint (mm)"),
        2,
        5000,
        help_text=_("From toe to toe across the attachment, along the stress."),
    )
    aspect = number(
        _("depth over half the length"),
        0.05,
        1,
        default=shapes.ASPECT,
        help_text=_("Turns a length into a depth. JCSS gives 0.62; 1 is a half circle."),
    )
    factor = optional_number(
        _("geometry factor Y"), 0.3, 10, help_text=_("For K = Y·σ·√(πa), a being the whole length.")
    )
    toughness = optional_number(
        _("fracture toughness (MPa√m)"),
        10,
        400,
        help_text=_(
            "At the lowest service temperature. The 1894 steel of Afonso (2007) gave about 27. "
            "Divide N/mm^1.5 by 31.6."
        ),
    )
    residual_stress = optional_number(
        _("residual stress (MPa)"),
        0,
        2000,
        help_text=_("Adds to K at fracture. Empty for the yield strength at a weld toe, else 0."),
    )
    peak_stress = optional_number(
        _("largest stress from traffic (MPa)"),
        0,
        2000,
        help_text=_("Without dead load. It counts where it exceeds the spectrum's own."),
    )
    law = models.CharField(
        _("growth law (BS 7910)"), max_length=20, choices=GrowthLaw, default=GrowthLaw.SIMPLIFIED
    )
    threshold = number(
        _("threshold (N/mm^1.5)"),
        0,
        250,
        default=WELD_THRESHOLD,
        help_text=_("63 N/mm^1.5, or 2 MPa√m, holds for welds and any mean stress."),
    )
    interval_share = number(
        _("safe share of the time to critical"),
        0.05,
        0.5,
        default=0.5,
        help_text=_("It gives the safe interval."),
    )
    length_tolerance = number(
        _("error of a measured length (mm)"),
        0,
        10,
        default=0.5,
        help_text=_("Growth within this of the model's is not taken as faster."),
    )
    access = models.CharField(
        _("conditions of inspection"),
        max_length=6,
        choices=Access,
        default=Access.POOR,
        help_text=_("Chooses the curve of detection. A visual inspection must be a close one."),
    )
    initiation = optional_number(
        _("share of the life before a crack starts"),
        0,
        0.95,
        help_text=_("Empty for 0 at a weld toe, else an assumed 0.8. More gives less credit."),
    )

    class Meta:
        ordering = ["pk"]
        verbose_name = _("crack model")
        verbose_name_plural = _("crack models")

    def __str__(self) -> str:
        return str(_("Crack model"))

    def get_absolute_url(self) -> str:
        return reverse("detail-cracks", args=[self.detail_id])

    def clean(self) -> None:
        missing = [name for name in NEEDS.get(self.shape, ()) if getattr(self, name) is None]
        if missing:
            raise ValidationError(dict.fromkeys(missing, _("This kind of crack needs it.")))
        if self.shape == Shape.HOLE and 2 * (self.hole_diameter or 0) > (self.width or 0):
            message = _("The hole can take at most half of the width.")
            raise ValidationError({"hole_diameter": message})

    @property
    def surface(self) -> shapes.Surface:
        """The shape of a new crack.

        Every crack begins at the surface, and is not yet through the plate.
        """
        footprint = self.weld_footprint if self.shape == Shape.WELD_TOE else None
        return shapes.Surface(self.thickness, self.aspect, footprint)

    @property
    def geometry(self) -> shapes.Geometry:
        sizes = [getattr(self, name) for name in NEEDS[self.shape]]
        through: dict[str, Any] = {
            Shape.EDGE: shapes.Edge,
            Shape.CENTRE: shapes.Centre,
            Shape.HOLE: shapes.Hole,
            Shape.CONSTANT: shapes.Constant,
        }
        return through[self.shape](*sizes) if self.shape in through else self.surface


class CrackAnalysis(Stamped, Scoped):
    """The latest result of a detail that has been inspected or has a crack model.

    `fatigue.cracks.serializers` describes what the JSON fields hold.
    """

    parents = ("detail",)

    detail = models.OneToOneField(Detail, models.CASCADE, related_name="crack_analysis")
    as_of = models.DateTimeField()
    revision = models.UUIDField()
    software_version = models.CharField(max_length=20)
    cracks = models.JSONField(default=list)
    update = models.JSONField(null=True)
    warnings = NoticesField(default=list)
    unconfirmed = models.JSONField(default=list)
    # What only the detail's own page and endpoint need: curves, steps and intervals.
    results = CompressedJSONField()

    class Meta:
        verbose_name = _("crack analysis")
        verbose_name_plural = _("crack analyses")

    def __str__(self) -> str:
        return str(_("Crack analysis"))

    @property
    def stale_reason(self) -> StaleReason | None:
        max_age = _CRACK_STALE_AFTER if self.cracks else STALE_AFTER
        return stale_reason(self, self.detail.bridge.revision, max_age)

    @staticmethod
    def not_stale(revision: Any) -> models.Q:
        """Build the filter for results that are up to date.

        `revision` is the bridge's, or an expression that gives it.
        """
        uncracked = fresh(revision, STALE_AFTER) & models.Q(cracks=[])
        return fresh(revision, _CRACK_STALE_AFTER) | uncracked
