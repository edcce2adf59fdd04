"""The pages of one detail in a bridge's report."""

from collections.abc import Iterator

from django.utils.translation import gettext as _

from core import notices
from core.numbers import percent, significant
from fatigue.common.classes import SOURCE_LABELS
from fatigue.models import DetailAssessment
from fatigue.presentation import calculation_steps, display, verdict
from fatigue.reliability.models import Reliability
from fatigue.reports import wording
from fatigue.reports.pdf import blocks, input_tables, plots
from fatigue.reports.pdf.blocks import Block
from fatigue.reports.records import AssessmentRecord

_TRAINS_SHOWN = 6


def pages(record: AssessmentRecord, number: int, detail: DetailAssessment) -> Iterator[Block]:
    title = _("Detail %(number)d. %(name)s") % {"number": number, "name": detail}
    yield blocks.heading(title, new_page=number == 1 and detail.damage is not None)
    sentences = [verdict.of_detail(detail), *_cracks(record, detail), *_reliability(record, detail)]
    if update := record.fresh("cracks", detail).get("beta_update"):
        sentences.append(update["sentence"])
    yield blocks.verdict(detail.inspection_class, sentences, reserved=record.is_reserved(detail))
    if warnings := record.warnings(detail):
        yield blocks.notice(_("Warning."), notices.sentences(warnings))
    if detail.damage is not None:
        life = detail.known_life
        yield blocks.plots(plots.over_time(life, _("Life used over time")), plots.spectrum(life))
        yield from _origin(detail)
    yield from input_tables.of_detail(detail)
    if steps := calculation_steps.steps(detail):
        yield blocks.heading(_("Calculation"), 2)
        columns = [(_("Step"), 3), (_("Value"), 2.3), (_("Formula"), 3.8), (_("Source"), 2.1)]
        yield blocks.table(columns, ([s.title, s.value, s.formula, s.clause] for s in steps))


def _cracks(record: AssessmentRecord, detail: DetailAssessment) -> list[str]:
    growth = record.fresh("cracks", detail).get("cracks", [])
    if detail.cracked and not growth:
        return [_("This report does not say how fast the crack grows.")]
    return [f"{crack['name']}: {crack['sentence']}" for crack in growth]


def _reliability(record: AssessmentRecord, detail: DetailAssessment) -> Iterator[str]:
    found = record.fresh("reliability", detail)
    if found.get("beta") is None:
        return
    text = _("The reliability index β is %(beta)s, against a target of %(target)s.")
    text %= {"beta": beta(record, detail), "target": wording.value(found["target"])}
    if found["beta"] > found["target"] and found["target_year"]:
        text += " " + _("It falls to the target in %d.") % found["target_year"]
    yield text


def _origin(detail: DetailAssessment) -> Iterator[Block]:
    life, total = detail.known_life, detail.damage

    def row(label: object, years: float | None, damage: float) -> list[object]:
        shown = "" if years is None else significant(years)
        share = damage / total if total else None
        tiny = share is not None and 0 < share < 0.001
        return [
            label,
            shown,
            significant(damage),
            f"< {significant(0.1, 1)} %" if tiny else percent(share),
        ]

    rows = [
        row(SOURCE_LABELS[name], part.years, part.damage)
        for name, part in life.sources_in_use.items()
    ]
    if life.uncovered_years:
        rows.append([_("No data"), significant(life.uncovered_years), _("missing"), ""])
    trains = sorted(life.by_label.items(), key=lambda item: -item[1])[:_TRAINS_SHOWN]
    rows += [row(f"– {label}", None, damage) for label, damage in trains if damage]
    columns = [
        (_("Source and train"), 4.6),
        (_("Years"), -1.3),
        (_("Damage"), -1.5),
        (_("Share"), -1.3),
    ]
    yield blocks.plots(plots.by_year(life), blocks.table(columns, rows))


def beta(record: AssessmentRecord, detail: DetailAssessment) -> str:
    found = record.fresh("reliability", detail)
    if not found:
        return display.NOTHING
    return Reliability(status=found["status"], beta=found["beta"]).beta_text
