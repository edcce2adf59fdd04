"""A bridge's report for signing, from one stored assessment."""

from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator

from django.utils.translation import gettext as _

from core.names import local_name
from core.notices import Notice
from fatigue.alerts.summary import has_monitoring_alert
from fatigue.common import assumed
from fatigue.common.classes import Class
from fatigue.models import DetailAssessment
from fatigue.presentation import display, verdict
from fatigue.reports import wording
from fatigue.reports.pdf import blocks, input_tables, plots, screening
from fatigue.reports.pdf.blocks import Block
from fatigue.reports.pdf.detail import beta, pages
from fatigue.reports.pdf.typeset import typeset
from fatigue.reports.records import AssessmentRecord


def document(record: AssessmentRecord) -> bytes:
    assessment, bridge = record.assessment, record.bridge
    standing = list(_standing(record))
    body = [
        *standing,
        *_verdict(record),
        *_overview(record),
        *_warnings(record),
        *screening.section(record.report["screening"]),
        *_basis(record),
        *_approval(record),
        *input_tables.of_bridge(record),
    ]
    for number, detail in enumerate(record.details, 1):
        body += pages(record, number, detail)
    place = [bridge["code"], bridge.get("line"), _km(bridge.get("km"))]
    footer = _("Assessment %(id)d of %(time)s · Spanlife %(version)s") % {
        "id": assessment.pk,
        "time": wording.moment(assessment.as_of),
        "version": assessment.software_version,
    }
    return typeset(
        bridge["name"],
        " · ".join([_("Fatigue assessment"), *filter(None, place)]),
        body,
        marks=[each["title"].rstrip(".") for each in standing if each["tone"] != "success"],
        footer=footer,
        made=record.approval.time if record.approval else assessment.as_of,
    )


def _km(km: float | None) -> str:
    return "" if km is None else f"km {wording.value(km)}"


def _standing(record: AssessmentRecord) -> Iterator[Block]:
    if record.why_stale:
        text = _("%s It shows the bridge as it was then; do not rely on it for today.")
        yield blocks.notice(_("Out of date."), text % record.why_stale, "error")
    if record.synthetic:
        yield blocks.notice(_("Synthetic."), _("Some or all of these data are invented."))
    if record.approval:
        yield blocks.notice(_("Approved."), _approved_by(record), "success")
    else:
        yield blocks.notice(_("Not approved."), _("No engineer has approved this assessment."))


def _approved_by(record: AssessmentRecord) -> str:
    assert record.approval is not None
    who = {"name": record.approval.name, "time": wording.moment(record.approval.time)}
    return _("By %(name)s, on %(time)s.") % who


def _verdict(record: AssessmentRecord) -> Iterator[Block]:
    assessment = record.assessment
    sentences = [record.report["headline"], verdict.of_bridge(record.details)]
    if display.calls_for_action(assessment):
        sentences.append(record.report["action"])
    if coming := verdict.next_class(record.details):
        worse, year = coming
        text = _("With the forecast traffic, the class becomes “%(class)s” in %(year)d.")
        sentences.append(text % {"class": worse.label, "year": year})
    due = record.annex.get("next_inspection")
    if not due:
        sentences.append(_("This report does not say when the next inspection is due."))
    elif due["stale"]:
        sentences.append(_("The date of the next inspection is still being worked out."))
    yield blocks.verdict(assessment.inspection_class, sentences, reserved=record.is_reserved())
    if caution := record.report["caution"]:
        yield blocks.notice(_("Do not rely on “Routine” alone."), caution, "error")
    if assessment.current_for and has_monitoring_alert(assessment.current_for):
        yield blocks.notice(_("Monitoring alert"), _("An alert on this bridge is still open."))
    if assessment.upload_warning:
        yield blocks.notice(_("Data are missing."), assessment.upload_warning)
    if names := _by_detail(record, _assumed):
        yield blocks.notice(_("Some values are assumed and not confirmed."), " ".join(names))
    if shortfalls := _by_detail(record, _shortfall):
        yield blocks.notice(_("The figures are provisional."), " ".join(shortfalls))
    yield blocks.figures(
        [
            (_("Life used"), display.life_used(assessment)),
            (_("Life runs out"), display.life(assessment, assessment.horizon_year)),
            (_("Next inspection"), due["due"] if due else display.NOTHING),
            (_("Lowest reliability β"), _lowest_beta(record)),
            (_("Assessed on"), f"{assessment.as_of:%Y-%m-%d}"),
        ]
    )


def _shortfall(detail: DetailAssessment) -> list[Notice | str]:
    return [shortfall] if (shortfall := detail.results.get("provisional")) else []


def _assumed(detail: DetailAssessment) -> list[str]:
    return [f"{assumed.in_words(detail.assumed)}."] if detail.assumed else []


def _lowest_beta(record: AssessmentRecord) -> str:
    annex = record.annex
    if not annex or annex["beta_stale"]:
        return display.NOTHING
    is_bound = annex["beta_partial"] or not record.assessment.history_complete
    return display.lowest_beta(annex["beta"], is_bound)


def _overview(record: AssessmentRecord) -> Iterator[Block]:
    if not record.details:
        return
    worst = next((d for d in record.details if d.inspection_class != Class.NOT_ASSESSED), None)
    worst = worst or next((d for d in record.details if d.provisional), None)
    if worst and worst.damage is not None:
        yield blocks.plots(plots.over_time(worst.known_life, _("The worst detail, “%s”") % worst))
    yield blocks.heading(_("Details, worst first"))
    columns = [
        *(("", 0.35), (_("Detail"), 4.2), (_("Class"), 2.5), (_("Life used"), -1.4)),
        *((_("Life runs out"), -2.2), ("β", -1)),
    ]
    rows = (
        [
            *(
                number,
                detail,
                blocks.badge(detail.inspection_class, reserved=record.is_reserved(detail)),
            ),
            display.life_used(detail),
            display.life(detail, record.assessment.horizon_year),
            beta(record, detail),
        ]
        for number, detail in enumerate(record.details, 1)
    )
    yield blocks.table(columns, rows)


def _by_detail(
    record: AssessmentRecord, texts: Callable[[DetailAssessment], Iterable[object]]
) -> list[str]:
    """List each text once, with the numbers of the details that have it."""
    numbers = defaultdict(list)
    for number, detail in enumerate(record.details, 1):
        for text in dict.fromkeys(map(str, texts(detail))):
            numbers[text].append(number)
    if len(record.details) == 1:
        return list(numbers)
    return [f"{_which(own, len(record.details))}: {text}" for text, own in numbers.items()]


def _which(numbers: list[int], count: int) -> str:
    if len(numbers) == count:
        return _("All details")
    firsts = [n for n in numbers if n - 1 not in numbers]
    lasts = [n for n in numbers if n + 1 not in numbers]
    runs = (f"{a}–{b}" if a < b else str(a) for a, b in zip(firsts, lasts, strict=True))
    return (_("Details %s") if numbers[1:] else _("Detail %s")) % ", ".join(runs)


def _warnings(record: AssessmentRecord) -> Iterator[Block]:
    yield blocks.heading(_("Warnings"))
    warnings = _by_detail(record, record.warnings)
    yield blocks.bullets(warnings) if warnings else blocks.paragraph(_("There are none."))
    yield blocks.heading(_("Unconfirmed constants"))
    if unconfirmed := _by_detail(record, record.unconfirmed):
        text = _("No public source was found for these. Check them against the standard itself.")
        yield from (blocks.paragraph(text), blocks.bullets(unconfirmed))
    else:
        yield blocks.paragraph(_("The damage and the class do not depend on any."))


def _methods(detail: DetailAssessment) -> list[str]:
    if detail.damage is None:
        return []
    curves = detail.inputs["ledger"]["curves"].values()
    names = ", ".join(f"{local_name(curve)} ({curve['standard']})" for curve in curves)
    method = detail.inputs.get("method", {}).get("name")
    return [f"{method}; {names}" if method else names]


def _basis(record: AssessmentRecord) -> Iterator[Block]:
    yield blocks.heading(_("Methods"))
    if methods := _by_detail(record, _methods):
        yield blocks.bullets(methods)
    ledger = _(
        "Stress cycles are counted by the rainflow method. Each moment of a detail's life takes "
        "its cycles from one source: measured, given, computed or extrapolated, in that order. "
        "Time without data adds no damage, and “≥” or “or sooner” marks a figure that lacks it. "
        "Damage is Miner's sum with the partial factors; at 1 cracks are to be expected, which "
        "does not mean collapse. The index is that sum on the mean curve with the safety factor of "
        "DS 805 (Afonso 2007, 4.4)."
    )
    rule = _(
        "The life used is the damage or, on a DS 805 curve, the highest index so far if that is "
        "greater. It sets the class at 1.0, 1.1 and 1.2. A life that ends within 10 years means at "
        "least careful inspection."
    )
    if record.assessment.software_version == "1.0.0":
        rule = _("In release 1.0.0, the highest index so far set the class at 1.0, 1.1 and 1.2.")
    bridge = _(
        "An open crack means yearly inspection. The bridge takes the class of its worst detail. "
        "The forecast ends in %d."
    )
    yield blocks.paragraph(f"{ledger} {rule} {bridge % record.assessment.horizon_year}")
    if record.annex:
        text = _(
            "The reliability index β, the growth of cracks and the next inspection are worked out "
            "after the assessment. They are given where they are up to date, and an approval "
            "freezes them. “≤” marks a β that lacks a detail or part of a life. The default target "
            "of β, 2.3 after ISO 13822, is unconfirmed."
        )
    else:
        text = _("β, crack growth and the next inspection were not kept with this assessment.")
    yield blocks.paragraph(text)


def _approval(record: AssessmentRecord) -> Iterator[Block]:
    yield blocks.heading(_("Approval"))
    if record.approval:
        lines = [_("Approved.") + " " + _approved_by(record), record.approval.comment]
    else:
        lines = [_("No engineer has approved this assessment.")]
    labels = [_("Engineer and registration"), _("Place and date"), _("Signature")]
    yield blocks.signatures("\n".join(filter(None, lines)), labels)
