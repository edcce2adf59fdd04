"""The fields of a stress model and of its tracks, as abstract models.

`lines.py` computes influence lines from these fields, and the tables of `models.py` use it to
validate themselves.
"""

from django.db import models
from django.utils.translation import gettext_lazy as _

from bridges.inputs import AssessmentInput
from bridges.structures.lines import FIBRES
from core.fields import between, number, optional_number
from core.names import choice_label
from fatigue.computed import checks
from mechanics import dynamic_factors
from mechanics.influence import Beam


def factor_choices() -> list[tuple[str, str]]:
    return [(each.key, choice_label(each)) for each in dynamic_factors.catalogue()]


class BaseTrackLine(AssessmentInput):
    track = models.PositiveSmallIntegerField(_("track or lane"), validators=between(1, 20))
    load_share = number(
        _("share of the axle load"),
        -3,
        3,
        help_text=_("Replaces the model’s share. 0 if this track does not stress the detail."),
    )
    table = models.JSONField(
        _("influence line"), default=dict, blank=True, validators=[checks.validate_line]
    )

    class Meta:
        abstract = True


class BaseStressModel(AssessmentInput):
    class Structure(models.TextChoices):
        SIMPLE = "simple", _("Simply supported beam")
        FIXED = "fixed", _("Beam fixed at both ends")
        CONTINUOUS = "continuous", _("Continuous beam")
        TABLE = "table", _("Influence line from a table")
        FRAME = "frame", _("Member of a structural model")

    class Effect(models.TextChoices):
        MOMENT = "moment", _("Bending moment")
        SHEAR = "shear", _("Shear force")
        REACTION = "reaction", _("Support reaction")

    class Fibre(models.TextChoices):
        BOTTOM = "bottom", _("Bottom: sagging stretches it")
        TOP = "top", _("Top: hogging stretches it")

    class Direction(models.TextChoices):
        BOTH = "both", _("Half each way")
        FORWARD = "forward", _("From the left end")
        BACKWARD = "backward", _("From the right end")

    BEAMS = (Structure.SIMPLE, Structure.FIXED, Structure.CONTINUOUS)

    parents = ("detail",)
    detail = models.OneToOneField("bridges.Detail", models.CASCADE, related_name="stress_model")

    structure = models.CharField(
        _("structure"), max_length=12, choices=Structure, default=Structure.SIMPLE
    )
    span = optional_number(_("span (m)"), 0.1, 2000)
    spans = models.JSONField(
        _("spans (m)"), default=list, blank=True, validators=[checks.validate_each_span]
    )
    stiffness = models.JSONField(
        _("stiffness of each span"),
        default=list,
        blank=True,
        validators=[checks.validate_each_span],
    )
    effect = models.CharField(_("load effect"), max_length=8, choices=Effect, default=Effect.MOMENT)
    position = optional_number(
        _("distance from the left end (m)"),
        0,
        10_000,
        help_text=_("Left empty on a simple span: midspan for a moment, else the left support."),
    )
    table = models.JSONField(
        _("influence line"), default=dict, blank=True, validators=[checks.validate_line]
    )
    frame = models.ForeignKey(
        "structures.StructuralModel",
        models.RESTRICT,
        null=True,
        blank=True,
        related_name="stress_models",
        verbose_name=_("structural model"),
    )
    frame_member = models.CharField(_("its member"), max_length=200, blank=True)
    frame_position = number(
        _("place along the member"), 0, 1, default=0.5, help_text=_("0 at its start, 1 at its end.")
    )
    frame_fibre = models.CharField(_("fibre"), max_length=12, choices=FIBRES, default="bottom")

    section_modulus = optional_number(
        _("section modulus W (m³)"), 1e-7, 100, help_text=_("8000 cm³ is 0.008 m³.")
    )
    fibre = models.CharField(_("fibre"), max_length=6, choices=Fibre, default=Fibre.BOTTOM)
    area = optional_number(_("area A (m²)"), 1e-6, 100, help_text=_("For an axial force, N/A."))
    lever_arm = optional_number(
        _("lever arm (m)"), 1e-3, 100, help_text=_("Makes the reaction a cross girder’s moment.")
    )
    with_shear = models.BooleanField(
        _("also follow the shear stress at this section"), default=False
    )
    first_moment = optional_number(_("first moment Q (m³)"), 1e-8, 100)
    inertia = optional_number(_("second moment I (m⁴)"), 1e-9, 1000)
    thickness = optional_number(_("web thickness t (mm)"), 1, 5000)
    load_share = number(
        _("share of the axle load"),
        0.001,
        3,
        default=1.0,
        help_text=_("0.5 if W is that of one of two girders."),
    )
    direction = models.CharField(
        _("trains run"), max_length=8, choices=Direction, default=Direction.BOTH
    )

    dynamic_factor = models.CharField(
        _("dynamic factor"), max_length=30, choices=factor_choices, default="en1991:annex-d"
    )
    dynamic_value = optional_number(_("its value"), 1, 5)
    determinant_length = optional_number(
        _("determinant length (m)"),
        0.1,
        2000,
        help_text=_("For a beam, left empty: the length that the factor’s own code takes."),
    )
    frequency = optional_number(_("first bending frequency (Hz)"), 0.05, 500)
    damping = optional_number(_("damping (% of critical)"), 0.1, 20)
    ballasted = models.BooleanField(_("ballasted deck (AREMA takes 90 %)"), default=False)

    stress_ratio = number(
        _("measured over computed stress"),
        0.05,
        20,
        default=1.0,
        help_text=_("Multiplies every stress of the model."),
    )
    note = models.CharField(_("source and assumptions"), max_length=300, blank=True)

    class Meta:
        abstract = True

    @property
    def track_lines(self) -> list[BaseTrackLine]:
        """The tracks that have a load share or an influence line of their own."""
        raise NotImplementedError

    @property
    def beam(self) -> Beam | None:
        if self.structure == self.Structure.CONTINUOUS:
            return Beam(tuple(self.spans), stiffness=tuple(self.stiffness))
        if self.structure in self.BEAMS:
            return Beam((self.span or 0.0,), fixed_ends=self.structure == self.Structure.FIXED)
        return None
