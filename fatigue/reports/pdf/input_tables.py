"""Lay out the inputs of a bridge and of a detail for the PDF."""

from collections.abc import Iterable, Iterator

from django.utils.translation import gettext as _

from fatigue.models import DetailAssessment
from fatigue.reports import inputs
from fatigue.reports.pdf import blocks
from fatigue.reports.pdf.blocks import Block
from fatigue.reports.records import AssessmentRecord


def _facts(groups: Iterable[inputs.InputGroup]) -> Block:
    return blocks.facts((g.title, [(each.label, each.text) for each in g.shown]) for g in groups)


def _listed(
    title: str, groups: list[inputs.InputGroup], kind: str, shares: dict[str, float]
) -> list[Block]:
    """Lay out groups of one kind as a table. Values without a column go into the last one."""
    own = [group for group in groups if group.kind == kind]
    if not own:
        return []
    columns = [(own[0].entries[name].label, share) for name, share in shares.items()]
    rows = []
    for group in own:
        listed = [group.entries[name] for name in shares]
        rest = [f"{each.label}: {each.text}" for each in group.shown if each not in listed]
        rows.append([*(each.text for each in listed), "; ".join(rest)])
    if any(row[-1] for row in rows):
        table = blocks.table([*columns, (_("Also"), 3)], rows)
    else:
        table = blocks.table(columns, [row[:-1] for row in rows])
    return [blocks.heading(title, 2), table]


def of_bridge(record: AssessmentRecord) -> Iterator[Block]:
    groups = inputs.describe(record.assessment.inputs)
    yield blocks.heading(_("Inputs of the bridge"))
    yield _facts(group for group in groups if group.kind not in ("period", "train"))
    periods = {"start": 1.2, "end": 1.2, "makeup": 2.8, "amount": 1.1, "unit": 3}
    yield from _listed(_("Traffic periods"), groups, "period", periods)
    yield from _listed(_("Trains"), groups, "train", {"name": 3, "speed": 1.3, "axles": 2.2})


def of_detail(detail: DetailAssessment) -> Iterator[Block]:
    groups = inputs.describe(detail.inputs)
    yield blocks.heading(_("Inputs"), 2)
    yield _facts(group for group in groups if group.kind != "recording")
    yield from _listed(_("Latest recordings"), groups, "recording", {"name": 2.5, "sha256": 6.2})
