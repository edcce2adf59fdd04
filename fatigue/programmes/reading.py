"""Read a programme's result for one user, and put it into words."""

from typing import Any

from django.utils.formats import number_format
from django.utils.translation import gettext as _
from django.utils.translation import ngettext

from bridges.models import Bridge
from core.errors import InputError
from core.numbers import percent, significant
from core.scoping import visible
from fatigue.planning.demands import Reason
from fatigue.programmes.models import Programme, ProgrammeResult, RiskDoubt, WorkKind

Row = dict[str, Any]

_LEAST_PROBABILITY = 1e-4


class NoResultError(InputError):
    """The programme has no result that this user may read."""


def money(amount: float | None) -> str:
    """Give an amount in whole units, with its thousands set apart."""
    return "–" if amount is None else str(number_format(round(amount), force_grouping=True))


def estimate(amount: float | None) -> str:
    """Give an expected amount to three figures. One that is almost nothing is not shown as 0."""
    if amount is not None and 0 < amount < 1:
        return "< 1"
    return money(amount and float(f"{amount:.3g}"))


def read(programme: Programme, user: Any) -> Row:
    """Give the whole result. Raise NoResultError if there is none for this user."""
    result = ProgrammeResult.objects.filter(programme=programme).first()
    if result is None:
        raise NoResultError(_("The programme has no result yet."))
    result.programme, figures = programme, result.figures
    bridges = {row["bridge"]: row for row in figures["bridges"]}
    if user.limited_to_lines:
        others = Bridge.objects.exclude(pk__in=visible(Bridge, user).values("pk"))
        # Every total holds every bridge, so one that has left the user's lines hides them all.
        if not bridges.keys().isdisjoint(others.values_list("pk", flat=True)):
            raise NoResultError(
                _("The result includes a bridge that is no longer on your lines. Run it again.")
            )

    work = [item for year in figures["years"] for item in year["work"]]
    for row in (*work, *figures["unfunded"]):
        bridge = bridges[row["bridge"]]
        row |= {"code": bridge["code"], "name": bridge["name"], "uncertain": bool(bridge["doubts"])}
    for item in work:
        item |= {"title": title(item), "reason": _reason(item, figures["currency"])}
    for row in figures["unfunded"]:
        row["title"] = _tasks(row["work"])
    for row in bridges.values():
        row["explanation"] = " ".join(str(RiskDoubt(doubt).label) for doubt in row["doubts"])
    return figures | {
        "as_of": result.as_of,
        "stale": result.stale,
        "stale_because": result.stale_because,
        "is_superseded": result.is_superseded,
        "shortfall": sum(year["shortfall"] for year in figures["years"]),
        "uncertain": [row for row in bridges.values() if row["doubts"]],
    }


def title(item: Row) -> str:
    if item["kind"] == WorkKind.INSPECT and not item.get("required"):
        return _("Inspect closely")
    return str(WorkKind(item["kind"]).label)


def _tasks(tasks: list[Row]) -> str:
    years: dict[str, list[str]] = {}
    for task in tasks:
        years.setdefault(title(task), []).append(str(task["year"]))
    return "; ".join(f"{name}: {', '.join(own)}" for name, own in years.items())


def _reason(item: Row, currency: str) -> str:
    if item["required"]:
        return _required_reason(item)
    probability = item["crack_probability"]
    chance = percent(max(probability, _LEAST_PROBABILITY))
    facts = {
        "chance": chance if probability >= _LEAST_PROBABILITY else f"< {chance}",
        "risk": f"{estimate(item['risk_removed'])} {currency}",
        "factor": significant(item["stress_factor"] or 1),
    }
    if item["kind"] == WorkKind.ASSESS:
        state = _("The bridge is not fully assessed.")
    elif item["is_cracked"]:
        state = _("The member has cracked, and may crack again after the repair.")
    else:
        state = _("The probability of a hidden crack is %(chance)s.")
    effects: dict[str, str] = {
        WorkKind.INSPECT: _("Finding and repairing cracks removes %(risk)s of risk."),
        WorkKind.MONITOR: _("Finding and repairing cracks removes %(risk)s of risk."),
        WorkKind.STRENGTHEN: _("Stress × %(factor)s removes %(risk)s of risk."),
        WorkKind.REPLACE: _("A new member removes %(risk)s of risk."),
        WorkKind.ASSESS: _("The work that follows is assumed to remove %(risk)s of risk."),
    }
    sentences = [state % facts, effects[item["kind"]] % facts]
    if item["kind"] == WorkKind.STRENGTHEN and item["scenario"]:
        sentences.append(_("The effect comes from a what-if scenario."))
    return " ".join(sentences)


def _required_reason(item: Row) -> str:
    if item["kind"] == WorkKind.REPAIR_CRACK:
        return ngettext(
            "“%(detail)s” has %(count)d open crack.",
            "“%(detail)s” has %(count)d open cracks.",
            item["count"],
        ) % {"detail": item["detail_name"], "count": item["count"]}
    if item["plan"]:
        due, reason = item["plan"]
        text = _("The inspection plan asks for it by %(due)s (%(reason)s).")
        text %= {"due": due, "reason": Reason(reason).label}
    else:
        text = _("The routine interval, the class or a low β calls for it.")
    if item["count"] > 1:
        text += " " + _("%d inspections are paid from this year's budget.") % item["count"]
    return text


def cautions(result: Row) -> list[str]:
    """List what a reader must know before relying on the figures, for the pages and the files."""
    found = []
    if result["stale"]:
        found.append(_("This result is out of date. %s") % result["stale_because"])
    if short := [year for year in result["years"] if year["shortfall"]]:
        text = _("Required and fixed work alone passes the budget by %(total)s %(currency)s.")
        text %= {"total": money(result["shortfall"]), "currency": result["currency"]}
        each = "; ".join(f"{year['year']}: {money(year['shortfall'])}" for year in short)
        found.append(f"{text} ({each})")
    if count := len(result["uncertain"]):
        text = ngettext(
            "%(count)d bridge has missing, provisional or out-of-date results, so %(risk)s "
            "%(currency)s of the risk is only an estimate.",
            "%(count)d bridges have missing, provisional or out-of-date results, so %(risk)s "
            "%(currency)s of the risk is only an estimate.",
            count,
        )
        facts = {"count": count, "currency": result["currency"]}
        found.append(text % {**facts, "risk": estimate(result["uncertain_risk"])})
    if count := sum(row["risk"] is None for row in result["bridges"]):
        found.append(_("Bridges whose risk is unknown, and is in no total: %d.") % count)
    if result["without_length"] and result["prices"]["failure_per_metre"]:
        text = _("Bridges without a length or a span, whose risk is therefore too low: %d.")
        found.append(text % result["without_length"])
    if not all(choice["applied"] for choice in result["choices"]):
        found.append(_("Some fixed work was left out, because its place no longer allows it."))
    if result["example_prices"]:
        found.append(_("The prices and consequences are examples. Enter your own before deciding."))
    return found
