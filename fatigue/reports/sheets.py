"""Write reports as rows.

Headings are the API's names and are not translated, because programs read them.
"""

from collections.abc import Iterable, Iterator
from datetime import date
from typing import Any

from core.tables.writer import Rows
from fatigue.presentation import calculation_steps
from fatigue.reports import inputs
from fatigue.reports.records import AssessmentRecord

Report = dict[str, Any]
Sheet = tuple[list[str], Rows]

_STANDING = ["code", "name", "line_code", "km", "synthetic", "assessment", "as_of", "stale"]
_UPLOADS = ["failed_uploads", "upload_warning"]
INVENTORY = ["longest_span", "opened", "passages_per_day"]
_SCREENING = [
    *INVENTORY,
    *("screening_band", "screening_rank", "screening_life_used_low", "screening_life_used_high"),
    *("screening_passages_per_day", "screening_reasons", "screening_most_useful_fact"),
    *("screening_assumptions", "screening_stale"),
]
BRIDGE = [
    *_STANDING,
    *("inspection_class", "damage", "ds805_index", "remaining_life_years", "cracked"),
    *("history_complete", "forecast_complete", "horizon_year"),
    *("details_not_assessed", "warning_count"),
    *("beta", "beta_target_year", "beta_partial", "beta_stale"),
    *("next_inspection", "next_inspection_reason"),
    *("next_inspection_explanation", "next_inspection_stale"),
    *("verdict", "action", "caution", "approved_by", "software_version", "latitude", "longitude"),
    # Columns are only ever added at the end, since programs may read them by position.
    *("life_used", "life_ends_year", "provisional", "index_today", "index_peak", "headline"),
    *_UPLOADS,
    "assumed",
    *_SCREENING,
]
_OF_BRIDGE = [*_STANDING, "bridge_class", "next_inspection", "next_inspection_stale", "approved_by"]
_DETAIL = [
    *("member", "detail", "curve", "inspection_class", "cracked", "damage", "measured_damage"),
    *("ds805_index", "peak_index", "remaining_life_years", "forecast_complete", "uncovered_years"),
    *("beta", "beta_status", "beta_stale", "warnings", "unconfirmed"),
    *("life_used", "life_ends_year", "provisional", "index_today", "index_peak"),
]


def flat(report: Report) -> dict[str, Any]:
    """Return a bridge's own figures, with nothing nested."""
    due, approval = report["next_inspection"] or {}, report["approval"] or {}
    cells = report | {
        "warning_count": len({w for detail in report["details"] for w in detail["warnings"]}),
        "next_inspection": date.fromisoformat(str(due["due"])) if due else None,
        "next_inspection_reason": due.get("reason"),
        "next_inspection_explanation": due.get("explanation"),
        "next_inspection_stale": due.get("stale"),
        "assumed": " ".join(report["assumed"]),
        "approved_by": approval.get("name"),
    }
    cells |= dict.fromkeys(_SCREENING[len(INVENTORY) :]) | _screening_cells(report["screening"])
    cells["opened"] = date.fromisoformat(str(report["opened"]))
    return {name: cells[name] for name in BRIDGE}


def _screening_cells(screening: dict[str, Any] | None) -> dict[str, Any]:
    if screening is None:
        return {}
    cells = screening | {name: " ".join(screening[name]) for name in ("reasons", "assumptions")}
    cells |= {f"life_used_{end}": share for end, share in (screening["life_used"] or {}).items()}
    return {f"screening_{name}": cell for name, cell in cells.items()}


def bridges(reports: Iterable[Report]) -> Sheet:
    return BRIDGE, (list(flat(report).values()) for report in reports)


def details(reports: Iterable[Report]) -> Sheet:
    """Return a row for each detail.

    A bridge with none has a row too, which says it is not assessed.
    """
    return [*_OF_BRIDGE, *_DETAIL, *_UPLOADS, "assumed", *_SCREENING], (
        row for report in reports for row in _detail_rows(report)
    )


def _detail_rows(report: Report) -> Iterator[list[Any]]:
    bridge = flat(report) | {"bridge_class": report["inspection_class"]}
    each = [_detail_cells(detail) for detail in report["details"]]
    for cells in each or [{"inspection_class": report["inspection_class"]}]:
        yield [
            *(bridge[name] for name in _OF_BRIDGE),
            *(cells.get(name) for name in _DETAIL),
            *(bridge[name] for name in _UPLOADS),
            " ".join(cells.get("assumed", ())),
            *(bridge[name] for name in _SCREENING),
        ]


def _detail_cells(detail: dict[str, Any]) -> dict[str, Any]:
    reliability = detail["reliability"] or {}
    return detail | {
        "member": detail["member_name"],
        "detail": detail["name"],
        "beta": reliability.get("beta"),
        "beta_status": reliability.get("status"),
        "beta_stale": reliability.get("stale"),
        "warnings": " ".join(detail["warnings"]),
        "unconfirmed": "; ".join(detail["unconfirmed"]),
    }


def working(record: AssessmentRecord) -> dict[str, Sheet]:
    """Return the sheets that only one bridge's workbook has."""
    named = ["member", "detail"]
    years = (
        [
            detail["member_name"],
            detail["name"],
            part,
            year["year"],
            year["damage"],
            year["ds805_index"],
            year["life_used"],
        ]
        for detail in record.report["details"]
        for part in ("history", "forecast")
        for year in detail[part]
    )
    steps = (
        [detail.member_name, detail.name, step.title, step.value, step.formula, step.clause]
        for detail in record.details
        for step in calculation_steps.steps(detail)
    )
    return {
        "Years": ([*named, "part", "year", "damage", "ds805_index", "life_used"], years),
        "Inputs": ([*named, "subject", "input", "value"], _input_rows(record)),
        "Calculation": ([*named, "step", "value", "formula", "source"], steps),
    }


def _input_rows(record: AssessmentRecord) -> Iterator[list[Any]]:
    owners = [("", "", record.assessment.inputs)]
    owners += [(detail.member_name, detail.name, detail.inputs) for detail in record.details]
    for member, name, stored in owners:
        for group in inputs.describe(stored):
            for entry in group.shown:
                is_number = type(entry.stored) in (int, float)
                yield [
                    member,
                    name,
                    group.title,
                    entry.label,
                    entry.stored if is_number else entry.text,
                ]
