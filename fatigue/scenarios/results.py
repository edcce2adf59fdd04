"""Give the rows of a scenario's results that a user may see, and export them as tables."""

import math
from collections.abc import Iterator
from typing import Any

from django.db.models import QuerySet
from django.http import HttpResponse
from django.utils.translation import gettext as _

from core import notices
from core.errors import InputError
from core.scoping import visible
from core.tables.writer import download, table_response, xlsx_bytes
from fatigue.common.classes import Class
from fatigue.scenarios.models import BridgeEffect, Comparison, Scenario, ScenarioEffect
from fatigue.scenarios.outlooks import YEARS_AHEAD
from mechanics.ds805 import LIMITS

_YEARS = ("life_ends_today", "life_ends", "years_lost", "known_until")
_CLASS_COLUMNS = [f"{name.value}{end}" for name in LIMITS for end in ("_year_today", "_year")]
_FIGURES = ["effect", "inspection_class", *_YEARS, "damage_ratio", *_CLASS_COLUMNS, "doubts"]


def comparison_of(scenario: Scenario) -> Comparison:
    if not hasattr(scenario, "comparison"):
        raise InputError(_("The scenario has no results yet."))
    return scenario.comparison


def rows(comparison: Comparison, user: Any) -> QuerySet[BridgeEffect]:
    """Query the rows that the user may see.

    A bridge may have moved to another line since the run.
    """
    return visible(comparison.bridges.select_related("bridge"), user)


def whole_years(years: float, *, is_bound: bool = False) -> str:
    """Round to whole years, because a forecast is no more exact. A lower bound is rounded down."""
    if 0 < years < 1:
        return "≈ 0" if is_bound else "< 1"
    return str(int(years) if is_bound else round(years))


def is_pressing(figures: dict[str, Any], now: float) -> bool:
    """Tell whether the scenario harms a life that ends within the forecast. Only that is red."""
    ends_soon = (figures["life_ends"] or math.inf) <= now + YEARS_AHEAD
    return bool(figures["effect"] == ScenarioEffect.SUFFERS and ends_soon)


def _classes_ahead(figures: dict[str, Any]) -> Iterator[dict[str, Any]]:
    present = Class(figures["inspection_class"]).severity
    for name in map(Class, LIMITS):
        year, today = figures["class_years"].get(name), figures["class_years_today"].get(name)
        if name.severity > present and (year or today):
            yield {"label": name.label, "year": year, "today": today}


def shown(figures: dict[str, Any], now: float, horizon_year: int) -> dict[str, Any]:
    """Build the context of `scenarios/figures.html` from the effect on a bridge or a detail."""

    def end(year: float | None) -> str:
        if year is not None:
            return _("Used up") if year <= now else str(int(year))
        if not figures["known_until"]:
            return "–"
        beyond = figures["known_until"] > horizon_year
        return _("Beyond %d") % horizon_year if beyond else _("Not known")

    ends = figures["life_ends_today"], figures["life_ends"]
    return {
        **figures,
        "effect_label": ScenarioEffect(figures["effect"]).label,
        "pressing": is_pressing(figures, now),
        "class_label": Class(figures["inspection_class"]).label,
        "classes": list(_classes_ahead(figures)),
        "end_today": end(ends[0]),
        "end": end(ends[1]),
        "years": whole_years(abs(figures["years_lost"] or 0), is_bound=None in ends),
        "at_least": None in ends and abs(figures["years_lost"] or 0) >= 1,
    }


def export(comparison: Comparison, user: Any, file_format: str) -> HttpResponse:
    """Export the results.

    CSV has a row for each bridge, and a workbook adds the details and the scenario.
    """
    effects, scenario = list(rows(comparison, user).defer("curves")), comparison.scenario
    sought = comparison.answer and comparison.answer["solve_for"]
    limit = "largest_axle_load_t" if sought == "axle_load" else "largest_tonnage_percent"
    headings = ["bridge", "name", *_FIGURES, "governing_detail", "notes", "out_of_date"]
    headings += ["reach", limit] if sought else []
    bridges = [
        [
            *(
                row.bridge.code,
                row.bridge.name,
                *_figures(vars(row) | {"doubts": row.warnings}),
                row.governing_detail,
            ),
            *(
                notices.sentences(row.traffic_warnings),
                comparison.stale,
                *((row.reach, row.limit) if sought else ()),
            ),
        ]
        for row in effects
    ]
    if file_format != "xlsx":
        return table_response(scenario.name, file_format, headings, bridges)
    details = [
        [row.bridge.code, each["name"], *_figures(each), notices.sentences(each["rules"])]
        for row in effects
        for each in row.details
    ]
    about = [
        ("name", scenario.name),
        ("for", str(scenario.parent)),
        *(("change", change) for change in comparison.changes),
        *(comparison.answer or {}).items(),
        ("run", comparison.as_of),
        ("software_version", comparison.software_version),
        ("out_of_date", comparison.stale_because or False),
    ]
    sheets: dict[str, Any] = {
        _("Bridges"): (headings, bridges),
        _("Details"): (["bridge", "detail", *_FIGURES, "rules"], details),
        _("Scenario"): (["item", "value"], about),
    }
    return download(xlsx_bytes(sheets), scenario.name, "xlsx")


def _figures(figures: dict[str, Any]) -> Iterator[Any]:
    yield from (figures["effect"], figures["inspection_class"])
    yield from (_rounded(figures[name], 2) for name in _YEARS)
    yield _rounded(figures["damage_ratio"], 4)
    for name in LIMITS:
        yield from (_rounded(figures[k].get(name), 2) for k in ("class_years_today", "class_years"))
    yield notices.sentences(figures["doubts"])


def _rounded(value: float | None, places: int) -> float | None:
    return None if value is None else round(value, places)
