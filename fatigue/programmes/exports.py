"""Write a programme's result as a workbook or a PDF."""

from typing import Any

from django.http import HttpResponse
from django.utils.text import capfirst
from django.utils.translation import gettext as _

from core.errors import InputError
from core.numbers import percent, significant
from core.tables import download, xlsx_bytes
from core.version import VERSION
from fatigue.programmes import reading
from fatigue.programmes.models import FACTORS, PriceList, Programme
from fatigue.programmes.reading import Row, estimate, money
from fatigue.reports.pdf import blocks
from fatigue.reports.pdf.typeset import typeset

FORMATS = ("xlsx", "pdf")
_TOTALS = (
    *("currency", "example_prices", "stale", "risk", "uncertain_risk", "risk_doing_nothing"),
    *("risk_required_only", "risk_worst_first", "risk_until", "cost", "discounted_cost"),
    *("expected_repairs", "objective", "shortfall", "gap"),
)
_PLACE = ("code", "name", "member_name")


def export(programme: Programme, user: Any, file_format: str) -> HttpResponse:
    if file_format not in FORMATS:
        raise InputError(_("The format must be xlsx or pdf."))
    result = reading.read(programme, user)
    if file_format == "xlsx":
        return download(_workbook(programme, result), programme.name, "xlsx")
    return download(_pdf(programme, result), programme.name, "pdf", "application/pdf")


def _workbook(programme: Programme, result: Row) -> bytes:
    def sheet(rows: list[Row], *keys: str) -> tuple[tuple[str, ...], list[list[Any]]]:
        return keys, [[row[key] for key in keys] for row in rows]

    work = [item for year in result["years"] for item in year["work"]]
    summary = [
        ["programme", programme.name],
        ["as_of", result["as_of"].date()],
        *([key, result[key]] for key in _TOTALS),
        *(["caution", text] for text in reading.cautions(result)),
    ]
    marks = ("required", "fixed", "uncertain")
    return xlsx_bytes(
        {
            "summary": (("name", "value"), summary),
            "years": sheet(result["years"], "year", "budget", "cost", "required", "shortfall"),
            "work": sheet(work, "year", *_PLACE, "kind", "cost", "risk_removed", *marks, "reason"),
            "unfunded": sheet(result["unfunded"], *_PLACE, "title", "cost", "risk_removed"),
            "bridges": sheet(result["bridges"], "code", "name", "risk", "explanation"),
            "curve": sheet(result["curve"], "yearly_budget", "risk", "risk_worst_first"),
            "prices": (("name", "value"), [list(pair) for pair in result["prices"].items()]),
        }
    )


def _place(row: Row) -> str:
    return " · ".join(row[key] for key in _PLACE if row.get(key))


def _pdf(programme: Programme, result: Row) -> bytes:
    headline = [
        (_("Cost of the work"), money(result["cost"])),
        (_("Risk that remains"), estimate(result["risk"])),
        (_("Risk with worst first"), estimate(result["risk_worst_first"])),
        (_("Risk doing nothing"), estimate(result["risk_doing_nothing"])),
    ]
    explanation = _(
        "Amounts are in %(currency)s. Risk is the discounted expected loss from fatigue failures "
        "until the end of %(year)d. Cost plus risk is within %(gap)s of the least possible."
    ) % {
        "currency": result["currency"],
        "year": result["risk_until"],
        "gap": percent(result["gap"]),
    }
    sums = ("budget", "required", "cost", "shortfall")
    body = [
        *(blocks.notice("", text) for text in reading.cautions(result)),
        blocks.figures(headline),
        blocks.paragraph(explanation),
        blocks.table(
            [
                (_("Year"), 1),
                *((h, -2) for h in (_("Budget"), _("Required"), _("Cost"), _("Shortfall"))),
            ],
            ([year["year"], *(money(year[key]) for key in sums)] for year in result["years"]),
        ),
        blocks.heading(_("Risk against budget")),
        blocks.table(
            [
                (h, -1)
                for h in (_("Yearly budget"), _("Risk that remains"), _("Risk with worst first"))
            ],
            (
                [money(p["yearly_budget"]), estimate(p["risk"]), estimate(p["risk_worst_first"])]
                for p in result["curve"]
            ),
        ),
        *_listed_work(result),
        blocks.heading(_("Prices and consequences")),
        blocks.table([("", 3), ("", -1)], _prices(result["prices"])),
    ]
    state = _("Adopted") if programme.adopted else _("Not adopted")
    first, last = result["years"][0]["year"], result["years"][-1]["year"]
    return typeset(
        programme.name,
        f"{programme.line or _('All lines')} · {first}–{last}",
        body,
        marks=[state, *([_("Out of date")] if result["stale"] else [])],
        footer=f"Spanlife {VERSION} · {result['as_of']:%Y-%m-%d}",
        made=result["as_of"],
    )


def _listed_work(result: Row) -> list[blocks.Block]:
    body = []
    for year in result["years"]:
        if year["work"]:
            columns = [(_("Bridge"), 3.0), (_("Work"), 1.7), (_("Reason"), 5.0), (_("Cost"), -1.3)]
            rows = ([_place(i), i["title"], i["reason"], money(i["cost"])] for i in year["work"])
            body += [blocks.heading(_("Work in %d") % year["year"]), blocks.table(columns, rows)]
    if unfunded := result["unfunded"]:
        columns = [
            (_("Bridge"), 3.0),
            (_("Work"), 4.0),
            (_("Cost"), -1.5),
            (_("Risk removed"), -2.0),
        ]
        rows = (
            [_place(r), r["title"], money(r["cost"]), estimate(r["risk_removed"])] for r in unfunded
        )
        body += [blocks.heading(_("Worth doing, but not funded")), blocks.table(columns, rows)]
    if uncertain := result["uncertain"]:
        columns = [(_("Bridge"), 3.0), (_("Reason"), 6.0), (_("Risk"), -1.5)]
        rows = ([_place(r), r["explanation"], estimate(r["risk"])] for r in uncertain)
        body += [blocks.heading(_("Bridges whose risk is uncertain")), blocks.table(columns, rows)]
    return body


def _prices(prices: dict[str, float]) -> list[list[object]]:
    labels = {field.name: capfirst(field.verbose_name) for field in PriceList._meta.fields}
    return [
        [labels[name], significant(value) if name in FACTORS else money(value)]
        for name, value in prices.items()
    ]
