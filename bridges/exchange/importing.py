"""Import an inventory in one transaction. Pages, the API and the command all call this."""

import copy
import hashlib
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass, replace
from itertools import groupby
from typing import Any

from django.db import IntegrityError, OperationalError
from django.utils.translation import gettext as _

from bridges.exchange import writing
from bridges.exchange.drafts import Draft
from bridges.exchange.extensions import counted_models
from bridges.exchange.plan import Plan, RowProblem, likely_twins
from bridges.exchange.reading import Inventory
from bridges.models import Bridge, Detail, Line, Member
from core.errors import InputError
from core.jobs.run import saving
from core.scoping import visible
from core.tables import causes

_MOST_ATTEMPTS = 3
_TWINS_IN_NOTE = 5
_ERRORS_OF_A_CAUSE = 20


@dataclass(frozen=True)
class ImportCounts:
    """`updated` counts the stored rows that the file names; `unchanged` are among them."""

    created: int = 0
    updated: int = 0
    unchanged: int = 0

    @property
    def changed(self) -> int:
        return self.updated - self.unchanged


@dataclass(frozen=True)
class Cause:
    """The faults that differ only in their values, in the order of their rows."""

    problems: list[RowProblem]

    @property
    def first(self) -> RowProblem:
        return self.problems[0]

    @property
    def lines(self) -> list[int]:
        return list(dict.fromkeys(problem.line for problem in self.problems))

    @property
    def message(self) -> str:
        """The first row's message, followed by the count and the first rows."""
        return f"{self.first.message} {causes.repetition(self.lines)}".rstrip()

    def __str__(self) -> str:
        return str(replace(self.first, message=self.message))

    def as_json(self) -> dict[str, Any]:
        first, lines = self.first, self.lines
        return {
            **{"sheet": first.sheet, "column": first.column, "message": first.message},
            **{"count": len(lines), "lines": causes.ranges(lines)},
        }


@dataclass(frozen=True)
class Report:
    """What an import did or would do. `fingerprint` differs if its changes do."""

    inventory: Inventory
    drafts: dict[Any, list[Draft]]
    problems: list[RowProblem]
    notes: list[str]
    fingerprint: str
    refused: bool
    written: bool
    # The new bridges of which the file does not say whether they carry rail or road.
    carries_unstated: int = 0

    @property
    def causes(self) -> list[Cause]:
        sheets = groupby(self.problems, lambda problem: problem.sheet)
        return [Cause(group) for _sheet, each in sheets for group in causes.by_cause(each)]

    @property
    def rejected(self) -> int:
        return len({(problem.sheet, problem.line) for problem in self.problems})

    def tally(self, model: Any) -> ImportCounts:
        stored = [draft for draft in self.drafts[model] if not draft.is_new]
        unchanged = sum(not draft.changes for draft in stored)
        return ImportCounts(len(self.drafts[model]) - len(stored), len(stored), unchanged)

    def as_json(self, most_errors: int | None = None) -> dict[str, Any]:
        def counts(model: Any) -> dict[str, int]:
            return vars(ImportCounts() if self.refused else self.tally(model))

        found, errors = self.causes, self.problems
        # A program learns from `errors` which rows were skipped. A refusal has skipped none.
        if self.refused:
            listed = {each for cause in found for each in cause.problems[:_ERRORS_OF_A_CAUSE]}
            errors = [problem for problem in errors if problem in listed]
        return {
            **counts(Bridge),
            "rejected": self.rejected,
            "written": self.written,
            "lines": counts(Line),
            "members": counts(Member),
            "details": counts(Detail),
            **{name: counts(model) for name, model in counted_models().items()},
            "errors": [
                {"sheet": p.sheet, "line": p.line, "column": p.column, "message": p.message}
                for p in errors[:most_errors]
            ],
            "causes": [cause.as_json() for cause in found[:most_errors]],
            "notes": self.notes,
        }


def import_inventory(
    inventory: Inventory,
    user: Any = None,
    *,
    line: Line | None = None,
    carries: str = "",
    skip_bad_rows: bool = False,
    dry_run: bool = False,
    previewed: str | None = None,
    progress: Callable[[float], None] = lambda share: None,
    before_commit: Callable[[Report], None] = lambda report: None,
) -> Report:
    """Import the inventory. If a row is bad, write nothing, unless `skip_bad_rows`.

    `carries` is "rail" or "road", for the new bridges of which the file does not say it.
    With `previewed`, it writes only the changes that gave that fingerprint. Planning is slow, so
    it holds no lock. If someone changes a row meanwhile, the import is planned again.
    """
    for _attempt in range(_MOST_ATTEMPTS):
        before = "" if dry_run else writing.stored_state(inventory)
        plan = Plan(inventory, user, copy.copy(line), progress)
        drafts = {model: list(by_key.values()) for model, by_key in plan.drafts.items()}
        fingerprint, notes = _fingerprint(plan), _notes(inventory, drafts[Bridge])
        unstated = [d.row for d in drafts[Bridge] if d.is_new and "carries" not in d.given]
        for bridge in unstated:
            bridge.carries = carries or Bridge.Carries.RAIL
        if unstated and not carries:
            notes.append(_rail_note(len(unstated), inventory.seems_of_roads))
        notes += _twin_notes(drafts[Bridge], user)
        refused = bool(plan.problems) and not skip_bad_rows and not dry_run
        written = not (refused or dry_run) and previewed in (None, fingerprint)
        report = Report(
            inventory, drafts, plan.problems, notes, fingerprint, refused, written, len(unstated)
        )
        if not written or _commit(report, user, before, before_commit):
            return report
    raise InputError(_("The inventory changed meanwhile. Nothing was written; try again."))


def _commit(
    report: Report, user: Any, planned_on: str, before_commit: Callable[[Report], None]
) -> bool:
    """Return False, with nothing written, if the stored rows are no longer those of the plan."""
    try:
        with saving():
            if writing.stored_state(report.inventory, lock=True) != planned_on:
                return False
            stale = writing.write(report.drafts, user, report.inventory.name)
            before_commit(report)
    except IntegrityError:
        return False
    with suppress(OperationalError):  # the import is written, and must be reported as such
        writing.queue_assessments(stale)
    return True


def _fingerprint(plan: Plan) -> str:
    digest = hashlib.sha256(repr(plan.problems).encode())
    for drafts in plan.drafts.values():
        for key, draft in drafts.items():
            digest.update(repr((key, draft.changes)).encode())
    return digest.hexdigest()


def _notes(inventory: Inventory, bridges: list[Draft]) -> list[str]:
    notes = [
        f"{sheet}: {note}" if sheet else note
        for sheet, table in inventory.tables.items()
        for note in table.notes
    ]
    if undated := sum(draft.is_new and "opened" not in draft.given for draft in bridges):
        notes.append(
            _(
                "New bridges without a year: %d. Each gets an early year that is marked as "
                "assumed, and cannot be classed as safe until its year is confirmed."
            )
            % undated
        )
    return notes


def _rail_note(count: int, seems_of_roads: bool) -> str:
    sentences = [_("New bridges taken to carry rail, as the file does not say: %d.") % count]
    if seems_of_roads:
        sentences.append(_("Its headings suggest road bridges."))
    return " ".join([*sentences, _("For roads, set the option “carries” to “road”.")])


def _twin_notes(bridges: list[Draft], user: Any) -> list[str]:
    notes, new = [], [draft for draft in bridges if draft.is_new]
    stored = visible(Bridge, user) if user else Bridge.objects.all()
    if twins := likely_twins([draft.row.code for draft in new], stored):
        examples = ", ".join(f"{code} ({other})" for code, other in twins[:_TWINS_IN_NOTE])
        notes.append(
            _("New codes that differ from stored ones only in case or leading zeros: %s.")
            % (examples + ", …" * (len(twins) > _TWINS_IN_NOTE))
        )
    return notes
