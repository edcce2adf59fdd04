"""The section around a bar or tendon, its design loads, and its corrosion."""

from typing import Any

from django.core.exceptions import ValidationError
from django.db import models, transaction
from django.urls import reverse
from django.utils import timezone
from django.utils.translation import gettext_lazy as _

from bridges.inputs import AssessmentInput
from bridges.models import Detail
from core.errors import InputError
from core.fields import between, number, optional_number
from core.numbers import significant
from mechanics.concrete.section import ReinforcedSection, SteelLayer, moment_from_strain
from mechanics.corrosion import Exposure
from mechanics.timeline import decimal_year
from monitoring.counting.gauges import set_gauges
from monitoring.models import Sensor

_NEEDED = _("This is needed here.")
_LAYERS = ("bar", "compression", "tendon")
_MOMENT = 1e6  # kN·m, beyond any girder
_BAR_MODULUS, _TENDON_MODULUS = 210_000.0, 195_000.0
_HIGHEST_STRESS = 2000.0  # MPa, which no steel takes


def _rounded(value: float) -> float:
    return float(f"{value:.6g}")


class _OfDetail(AssessmentInput):
    parents = ("detail",)
    detail_id: int

    class Meta:
        abstract = True

    def __str__(self) -> str:
        return str(self._meta.verbose_name).capitalize()

    def get_absolute_url(self) -> str:
        return reverse("detail-concrete", args=[self.detail_id])

    def _require(self, *names: str) -> None:
        if missing := [name for name in names if getattr(self, name) is None]:
            raise ValidationError(dict.fromkeys(missing, _NEEDED))


class ConcreteSection(_OfDetail):
    """The concrete section around a bar or tendon.

    Depths run from the compressed face, and a positive moment stretches the main steel.
    """

    class Steel(models.TextChoices):
        BAR = "bar", _("Bars")
        WELDED = "welded", _("Welded bars or mesh")
        COUPLER = "coupler", _("Bar couplers")
        PRETENSIONED = "pretensioned", _("Pretensioned strands")
        TENDON = "tendon", _("Tendons in plastic ducts")
        TENDON_IN_STEEL = "tendon-steel-duct", _("Tendons in steel ducts")
        TENDON_COUPLER = "tendon-coupler", _("Tendon couplers")

    class Face(models.TextChoices):
        BOTTOM = "bottom", _("The bottom, as at midspan")
        TOP = "top", _("The top, as over a support")

    class GaugePlace(models.TextChoices):
        CONCRETE = "concrete", _("On the concrete")
        STEEL = "steel", _("On the steel itself")

    BARS = ("bar", "welded", "coupler")

    detail = models.OneToOneField(
        Detail, models.CASCADE, related_name="concrete_section", verbose_name=_("detail")
    )
    steel = models.CharField(_("the detail is"), max_length=17, choices=Steel, default=Steel.BAR)
    face = models.CharField(_("stretched face"), max_length=6, choices=Face, default=Face.BOTTOM)
    dead_moment = number(
        _("dead-load moment (kN·m)"),
        -_MOMENT,
        _MOMENT,
        help_text=_("Positive if it stretches that face."),
    )
    height = number(_("height (mm)"), 50, 20_000)
    web_width = number(_("web width (mm)"), 50, 50_000)
    flange_width = optional_number(
        _("compressed flange's width (mm)"), 50, 50_000, help_text=_("Empty for a rectangle.")
    )
    flange_depth = optional_number(_("flange's depth (mm)"), 20, 5000)
    bar_area = number(_("area of the main bars (mm²)"), 0, 1e6, default=0)
    bar_depth = optional_number(_("depth of the main bars, d (mm)"), 20, 20_000)
    bar_diameter = number(_("bar diameter (mm)"), 4, 40, default=25)
    mandrel_ratio = optional_number(
        _("bent round (bar diameters)"), 3, 1000, help_text=_("Empty for straight bars.")
    )
    compression_area = number(_("area of compression bars (mm²)"), 0, 1e6, default=0)
    compression_depth = optional_number(_("depth of compression bars (mm)"), 10, 20_000)
    tendon_area = number(_("area of the tendons (mm²)"), 0, 1e6, default=0)
    tendon_depth = optional_number(_("depth of the tendons (mm)"), 20, 20_000)
    prestress = number(_("prestress after losses (kN)"), 0, 1e6, default=0)
    tendon_bond = number(
        _("bond of tendons over that of bars"),
        0.05,
        1,
        default=0.5,
        help_text=_("Where a cracked section has both. 0.5 is an assumption."),
    )
    tendon_radius = optional_number(
        _("radius of curvature (m)"), 0.5, 10_000, help_text=_("Empty for straight tendons.")
    )
    uncracked = models.BooleanField(_("the prestress keeps the section uncracked"), default=False)
    concrete_strength = number(_("concrete strength fck (MPa)"), 8, 120)
    concrete_modulus = number(_("concrete's modulus (MPa)"), 5000, 70_000, default=25_000)
    modular_ratio = number(_("modular ratio n"), 3, 30, default=10)
    sensor = models.ForeignKey(
        Sensor,
        models.SET_NULL,
        null=True,
        blank=True,
        related_name="+",
        verbose_name=_("strain sensor"),
        help_text=_("It becomes the detail's only gauge. Empty leaves the gauges as they are."),
    )
    gauge_place = models.CharField(
        _("strain is measured"),
        max_length=8,
        choices=GaugePlace,
        default=GaugePlace.CONCRETE,
        help_text=_("On the concrete means on its stretched face."),
    )
    gauge_modulus = optional_number(
        _("W at the sensor (m³)"),
        1e-5,
        1000,
        help_text=_("In M = E·W·ε. Empty for that of the whole concrete section."),
    )

    class Meta:
        ordering = ["pk"]
        verbose_name = _("concrete section")
        verbose_name_plural = _("concrete sections")

    def save(self, *args: Any, **kwargs: Any) -> None:
        with transaction.atomic():
            super().save(*args, **kwargs)
            self._update_detail()

    def clean(self) -> None:
        if None in (self.height, self.web_width):  # those fields have their own errors
            return
        own_area = "tendon_area" if self.is_tendon else "bar_area"
        if not getattr(self, own_area):
            raise ValidationError({own_area: _("The detail's own steel needs an area.")})
        if self.flange_width or self.flange_depth:
            self._require("flange_width", "flange_depth")
            if (self.flange_width or 0) < self.web_width:
                raise ValidationError({"flange_width": _("This is narrower than the web.")})
        self._require(*(f"{n}_depth" for n in _LAYERS if getattr(self, f"{n}_area")))
        for name in (f"{part}_depth" for part in ("flange", *_LAYERS)):
            if (getattr(self, name) or 0) >= self.height:
                raise ValidationError({name: _("This must be less than the height.")})
        self._check_prestress_and_sensor()
        if self.stress_per_moment <= 0:
            depth = own_area.replace("area", "depth")
            raise ValidationError({depth: _("This lies in the compressed part of the section.")})

    def _check_prestress_and_sensor(self) -> None:
        if self.prestress and not self.tendon_area:
            raise ValidationError({"tendon_area": _("A prestress needs tendons.")})
        if self.uncracked and not self.prestress:
            raise ValidationError({"uncracked": _("Without prestress the section is cracked.")})
        if self.sensor and self.parent and self.sensor.bridge_id != self.detail.member.bridge_id:
            raise ValidationError({"sensor": _("This sensor is on another bridge.")})
        if self.sensor and self.sensor.unit not in (Sensor.Unit.MICROSTRAIN, Sensor.Unit.STRAIN):
            raise ValidationError({"sensor": _("This sensor does not measure strain.")})

    @property
    def is_tendon(self) -> bool:
        return self.steel not in self.BARS

    @property
    def shape(self) -> ReinforcedSection:
        return ReinforcedSection(
            height=self.height,
            web_width=self.web_width,
            modular_ratio=self.modular_ratio,
            flange_width=self.flange_width or 0.0,
            flange_depth=self.flange_depth or 0.0,
            bars=SteelLayer(self.bar_area, self.bar_depth or 0.0),
            compression_bars=SteelLayer(self.compression_area, self.compression_depth or 0.0),
            tendons=SteelLayer(self.tendon_area, self.tendon_depth or 0.0),
            prestress=self.prestress,
            tendon_bond=self.tendon_bond,
            cracked=not self.uncracked,
        )

    @property
    def steel_depth(self) -> float:
        return (self.tendon_depth if self.is_tendon else self.bar_depth) or 0.0

    @property
    def stress_per_moment(self) -> float:
        """K_T of the detail's own steel, in MPa for each kN·m."""
        return self.shape.stress_per_moment(self.steel_depth)

    def steel_stress(self, moment: float) -> float:
        return self.shape.tendon_stress(moment) if self.is_tendon else self.shape.bar_stress(moment)

    @property
    def equivalent_modulus(self) -> float:
        """The W in m³ for which M/W is the steel's stress."""
        return 1e-3 / self.stress_per_moment

    @property
    def stress_per_strain(self) -> float:
        """The steel's stress in MPa for a unit of strain at the gauge."""
        if self.gauge_place == self.GaugePlace.STEEL:
            return _TENDON_MODULUS if self.is_tendon else _BAR_MODULUS
        modulus = self.gauge_modulus or self.shape.gross_modulus
        return self.stress_per_moment * moment_from_strain(1.0, self.concrete_modulus, modulus)

    def _update_detail(self) -> None:
        """Write what follows from the section to the detail, its gauge and its stress model."""
        detail, dead = self.detail, self.steel_stress(self.dead_moment)
        if abs(dead) >= (detail.ultimate_strength or _HIGHEST_STRESS):
            raise InputError(
                _("The dead load alone gives the steel %s MPa. Check the moment, areas and units.")
                % significant(dead)
            )
        if detail.dead_load_stress != round(dead, 2):
            detail.dead_load_stress = round(dead, 2)
            detail.save(update_fields=["dead_load_stress"])
        if self.sensor:
            factor = _rounded(self.stress_per_strain / self.sensor.modulus)
            set_gauges(detail, [(self.sensor, factor)])
        model = getattr(detail, "stress_model", None)
        if model and model.effect == model.Effect.MOMENT and model.section_modulus:
            model.section_modulus, model.fibre = _rounded(self.equivalent_modulus), self.face
            model.save()


class ConcreteDesign(_OfDetail):
    """The design loads for the code checks.

    Live loads are characteristic, include impact, and act on this girder.
    """

    class Element(models.TextChoices):
        GIRDER = "girder", _("Girder")
        CROSS_GIRDER = "cross_girder", _("Cross girder")
        SLAB = "slab", _("Deck slab")

    class Position(models.TextChoices):
        SIMPLE = "simple", _("Simple span")
        INNER_SPAN = "inner_span", _("Continuous, inner span")
        END_SPAN = "end_span", _("Continuous, end span")
        SUPPORT = "support", _("Continuous, over a support")

    detail = models.OneToOneField(
        Detail, models.CASCADE, related_name="concrete_design", verbose_name=_("detail")
    )
    element = models.CharField(_("element"), max_length=12, choices=Element, default=Element.GIRDER)
    grade = models.CharField(
        _("Brazilian grade of the bars"),
        max_length=5,
        blank=True,
        choices=[(f"CA-{n}", f"CA-{n}") for n in (24, 32, 40, 50, 60)],
        help_text=_("For EB-3/65. Empty leaves that rule out."),
    )
    designed = models.PositiveSmallIntegerField(
        _("year of design"),
        null=True,
        blank=True,
        validators=between(1800, 2200),
        help_text=_("Empty for five years before the opening."),
    )
    marine = models.BooleanField(_("marine exposure, class IV of NBR 6118"), default=False)
    live_moment_max = optional_number(_("largest live-load moment (kN·m)"), 0, _MOMENT)
    live_moment_min = number(_("least live-load moment (kN·m)"), -_MOMENT, 0, default=0)
    truck_moment_max = optional_number(_("fatigue truck's largest moment (kN·m)"), 0, _MOMENT)
    truck_moment_min = number(_("fatigue truck's least moment (kN·m)"), -_MOMENT, 0, default=0)
    psi = number(
        _("share of the live load, ψ"),
        0.75,
        1,
        default=1,
        help_text=_("Below 1 only under light traffic. A slab always takes 1."),
    )
    stirrup_area = optional_number(_("stirrups (mm² a metre)"), 1, 1e5)
    dead_shear = number(_("dead-load shear (kN)"), -1e5, 1e5, default=0)
    live_shear_max = optional_number(_("largest live-load shear (kN)"), 0, 1e5)
    live_shear_min = number(_("least live-load shear (kN)"), -1e5, 0, default=0)
    position = models.CharField(
        _("place of the section"), max_length=10, choices=Position, default=Position.SIMPLE
    )
    influence_length = optional_number(_("length of the influence line (m)"), 0.5, 500)
    million_tonnes = number(_("million tonnes a year on a track"), 0.01, 500, default=25)
    heavy_mix = models.BooleanField(_("heavy mix, with axles of 25 t"), default=False)
    design_life = number(_("design life (years)"), 1, 300, default=100)
    track_share = number(_("range from one track over that from both"), 0.5, 1, default=1)

    class Meta:
        ordering = ["pk"]
        verbose_name = _("design loads")
        verbose_name_plural = _("design loads")


class Corrosion(_OfDetail):
    class Basis(models.TextChoices):
        EXPOSURE = "exposure", _("Cover, mix and climate")
        MEASURED = "measured", _("A measured loss of section")

    detail = models.OneToOneField(
        Detail, models.CASCADE, related_name="corrosion", verbose_name=_("detail")
    )
    basis = models.CharField(_("found from"), max_length=8, choices=Basis, default=Basis.EXPOSURE)
    diameter = number(_("diameter of a bar or wire (mm)"), 2, 60, default=25)
    cover = optional_number(_("cover (mm)"), 5, 200)
    water_cement = optional_number(_("water/cement ratio"), 0.25, 1)
    cement = number(_("cement (kg/m³)"), 100, 800, default=300)
    hydration = number(
        _("degree of hydration"), 0.3, 1, default=0.8, help_text=_("0.8 is an assumption.")
    )
    temperature = optional_number(_("mean temperature (°C)"), -30, 50)
    humidity = optional_number(_("relative humidity (%)"), 5, 100)
    rainy_days = number(_("days a year with over 2.5 mm of rain"), 0, 365, default=0)
    driving_rain = number(
        _("probability that rain wets the face"), 0, 1, default=0, help_text=_("0 if sheltered.")
    )
    surface_chloride = number(
        _("chloride at the surface (kg/m³)"),
        0,
        50,
        default=0,
        help_text=_("0 far from salt. Junges (2017) takes 4.56."),
    )
    chloride_threshold = number(_("chloride threshold (kg/m³)"), 0.05, 20, default=1.35)
    chloride_diffusion = number(_("chloride diffusion (mm²/year)"), 0.1, 2000, default=63)
    loss = optional_number(_("loss of area (%)"), 0.1, 90)
    measured_on = models.DateField(_("measured on"), null=True, blank=True)
    start_age = optional_number(
        _("age when corrosion began (years)"),
        0.1,
        500,
        help_text=_("Empty for half the age at the measurement."),
    )

    class Meta:
        ordering = ["pk"]
        verbose_name = _("corrosion")
        verbose_name_plural = _("corrosion")

    def clean(self) -> None:
        if self.basis == self.Basis.EXPOSURE:
            self._require("cover", "water_cement", "temperature", "humidity")
            return
        self._require("loss", "measured_on")
        if self.measured_on and self.parent:
            age = decimal_year(self.measured_on) - decimal_year(self.detail.member.in_service)
            if age <= 0 or self.measured_on > timezone.localdate():
                message = _("This must lie between the member's entry into service and today.")
                raise ValidationError({"measured_on": message})
            if (self.start_age or 0) >= age:
                raise ValidationError({"start_age": _("This is after the measurement.")})

    @property
    def exposure(self) -> Exposure:
        return Exposure(
            cover=self.cover or 0.0,
            water_cement=self.water_cement or 0.0,
            cement=self.cement,
            temperature=self.temperature or 0.0,
            humidity=(self.humidity or 0.0) / 100,
            rainy_days=self.rainy_days,
            driving_rain=self.driving_rain,
            hydration=self.hydration,
            surface_chloride=self.surface_chloride,
            chloride_threshold=self.chloride_threshold,
            chloride_diffusion=self.chloride_diffusion,
        )
