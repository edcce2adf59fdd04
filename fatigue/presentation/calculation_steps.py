"""Show a stored result step by step, so that an engineer can check it by hand."""

from django.utils.translation import gettext as _

from core.names import local_name
from core.numbers import level, significant
from fatigue.common.classes import SOURCE_LABELS
from fatigue.common.contributions import Step
from fatigue.models import DetailAssessment
from fatigue.presentation import display
from mechanics.curves import Curve


def steps(detail: DetailAssessment) -> list[Step]:
    """List the steps of a result.

    The stress model and the method come first, then Miner's sum, the index and the life.
    """
    if detail.life is None:
        return []
    return [
        *detail.steps,
        *_damage(detail, detail.life.curve),
        *_index(detail, detail.life.curve),
        *_life(detail),
        _class(detail),
    ]


def _years(value: float | None) -> str:
    return "–" if value is None else _("%s years") % significant(value)


def _time_left(years: float | None) -> str:
    return display.duration(years) if years and years < 1000 else _years(years)


def _damage(detail: DetailAssessment, curve: Curve) -> list[Step]:
    life = detail.known_life
    shape = "m = " + " / ".join(f"{slope:.4g}" for slope in curve.slopes)
    if curve.cutoff:
        shape += "; " + _("no damage below %s MPa") % significant(curve.cutoff_range)
    point = _("%(range)s MPa at %(cycles)s cycles") % {
        "range": significant(curve.reference_range),
        "cycles": significant(curve.reference_cycles, 1),
    }
    corrections = {
        "none": (_("None"), "", ""),
        "goodman": ("Goodman", "Δσ / (1 − σm/σu)", "Junges 2017, eq. 3.3"),
        "en1993": (_("60 percent of compression"), "Δσt + 0.6 Δσc", "EN 1993-1-9, 7.2.1"),
    }
    return [
        Step(_("S-N curve: %s") % local_name(curve), point, shape, curve.source),
        Step(_("Mean-stress correction"), *corrections[life.mean_stress]),
        Step(
            _("Partial factors on every range"),
            significant(life.load_factor * life.strength_factor),
            f"γFf · γMf = {life.load_factor:g} × {life.strength_factor:g}",
        ),
        *(
            Step(
                _("%(source)s damage, over %(years)s")
                % {"source": SOURCE_LABELS[name], "years": _years(part.years)},
                significant(part.damage),
                "Σ n/N",
            )
            for name, part in life.sources_in_use.items()
        ),
        Step(_("Damage to date"), level(detail.damage), "D = Σ n/N", "Miner"),
    ]


def _index(detail: DetailAssessment, curve: Curve) -> list[Step]:
    life = detail.known_life
    factor = life.safety_factor
    found = [
        Step(_("Age of the member"), _years(life.age), "t"),
        Step(
            _("Safety factor"),
            significant(factor, 4),
            "g = 1.15 gR; gR = 1.65 − [(t/30)^(1/m) − 1], 1.3 ≤ gR ≤ 1.65",
            "Afonso 2007, eq. 4.37",
        ),
        Step(_("Ratio of mean to design strength"), significant(curve.mean_ratio, 4), "r"),
        Step(
            _("DS 805 index") if curve.is_ds805 else _("DS 805-style index"),
            level(detail.ds805_index),
            _("Σ n/N with every range times g/r = %s, without partial factors")
            % significant(factor / curve.mean_ratio, 4),
            "Afonso 2007, 4.4",
        ),
    ]
    if detail.peak_index != detail.ds805_index:
        note = _("The index can fall, because g falls with age.")
        found.append(Step(_("Highest index so far"), level(detail.peak_index), note))
    if detail.life_used is not None:
        if curve.is_ds805:
            rule = _("The greater of the damage and the highest index so far")
        else:
            rule = _("The damage. The index counts only on a DS 805 curve.")
        found.append(Step(_("Life used"), level(detail.life_used), rule))
    return found


def _class(detail: DetailAssessment) -> Step:
    if detail.life_used is None:  # an assessment of release 1.0.0, which stays as it was signed
        rule = _(
            "The highest index against 1.0, 1.1 and 1.2; an open crack means yearly inspection."
        )
    else:
        rule = _(
            "The life used against 1.0, 1.1 and 1.2. A life that ends within 10 years means "
            "careful inspection, and an open crack yearly inspection."
        )
    return Step(_("Class"), detail.get_inspection_class_display(), rule, "Afonso 2007, 4.4")


def _life(detail: DetailAssessment) -> list[Step]:
    life = _time_left(detail.remaining_life_years)
    complete = detail.known_life.forecast_complete
    if detail.remaining_life_years and (detail.known_life.uncovered_years or not complete):
        life = f"≤ {life}"
    if detail.remaining_life_years is None:
        life = _("Beyond the horizon") if complete else _("Not known")
    return [
        Step(_("Remaining life"), life, _("The forecast traffic, run until the life is used up")),
        Step(
            _("Remaining life at the mean rate so far"),
            _time_left(detail.known_life.life_at_mean_rate),
            "(1 − D) / (D/t)",
            "Afonso 2007, 6.2.4.4",
        ),
    ]
