from dataclasses import replace
from itertools import groupby
from typing import Any

from django import forms
from django.utils.translation import gettext_lazy as _

from bridges.models import Bridge, CustomCurve, Detail, Line, Member, Repair, all_curves
from core.forms import ModelForm, Section
from core.names import choice_label


def curve_choices() -> list[tuple[str, Any]]:
    """Every curve, grouped by its standard, for a select."""
    return [
        (
            source,
            [(c.key, choice_label(c)) for c in group],
        )
        for source, group in groupby(all_curves(), lambda curve: curve.source)
    ]


class LineForm(ModelForm):
    class Meta:
        model = Line
        fields = ["code", "name", "operator", "notes"]


_CONSTRUCTION = (
    *("construction", "continuous", "floor_beams", "girder_count", "lane_count"),
    *("deck_width", "roadway_width", "reconstructed", "model_complete"),
)
_RATING = ("design_load", "rating_method", "rating_factor", "operating_rating_factor")
_CONDITION = (
    *("condition", "fracture_critical", "last_inspected", "inspection_months"),
    *("vehicles_per_day", "detour"),
)


class BridgeForm(ModelForm):
    sections: tuple[Section, ...] = (
        Section(_("Place"), ("line", "km", "latitude", "longitude", "country")),
        Section(_("Structure"), ("material", "structure_type", "spans", "longest_span", "length")),
        Section(_("Construction"), _CONSTRUCTION, folded=True),
        Section(_("Design load and rating"), _RATING, folded=True),
        Section(_("Condition and importance"), _CONDITION, folded=True),
        Section(
            _("Traffic, where there is no traffic history"),
            ("passages_per_day", "traffic_growth", "growth_law"),
            folded=True,
        ),
        Section(_("Notes"), ("notes", "synthetic", "opened_assumed"), folded=True),
    )

    class Meta:
        model = Bridge
        fields = [
            *("code", "name", "opened", "carries", "line", "km", "latitude", "longitude"),
            *("material", "structure_type", "spans", "longest_span", "length"),
            *("passages_per_day", "traffic_growth", "growth_law", "notes", "synthetic"),
            *("opened_assumed", "country", *_CONSTRUCTION, *_RATING, *_CONDITION),
        ]

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.fields["line"].required = bool(self.user and self.user.limited_to_lines)
        if self.instance.opened_assumed:
            # The mark stands beside the date, so that whoever corrects the year also clears it.
            self.sections = tuple(
                replace(each, fields=tuple(n for n in each.fields if n != "opened_assumed"))
                for each in self.sections
            )
            self.order_fields(["code", "name", "opened", "opened_assumed"])


class MemberForm(ModelForm):
    class Meta:
        model = Member
        fields = ["name", "installed", "notes"]


class DetailForm(ModelForm):
    curve = forms.ChoiceField(
        label=_("S-N curve"), choices=lambda: [("", "---------"), *curve_choices()]
    )
    sections = (
        Section(_("Partial factors"), ("load_factor", "strength_factor"), folded=True),
        Section(
            _("Material and mean stress"),
            ("material", "yield_strength", "ultimate_strength", "mean_stress", "dead_load_stress"),
            folded=True,
        ),
        Section(_("Options of the curve"), ("below_knee", "mean_ratio"), folded=True),
        Section(_("Notes"), ("notes",), folded=True),
    )
    wide = ("curve",)

    class Meta:
        model = Detail
        fields = [
            *("name", "curve", "load_factor", "strength_factor", "material", "yield_strength"),
            *("ultimate_strength", "mean_stress", "dead_load_stress", "below_knee", "mean_ratio"),
            "notes",
        ]


class RepairForm(ModelForm):
    wide = ("kind",)

    class Meta:
        model = Repair
        fields = ["kind", "date", "planned", "proposed", "detail", "stress_factor", "notes"]

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.fields["detail"].queryset = self.instance.member.details.all()  # type: ignore[attr-defined]


class CustomCurveForm(ModelForm):
    sections = (
        Section(_("Shape"), ("reference_range", "slope", "knee", "second_slope", "cutoff")),
        Section(_("For the DS 805 index"), ("mean_ratio", "is_ds805")),
    )

    class Meta:
        model = CustomCurve
        fields = [
            *("name", "slug", "source", "reference_range", "slope", "knee", "second_slope"),
            *("cutoff", "mean_ratio", "is_ds805"),
        ]
        help_texts = {"slug": _("For imports and the API: “own” gives the key custom:own.")}

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.fields["slug"].disabled = self.instance.pk is not None
