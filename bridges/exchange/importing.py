"""Imports an inventory in one transaction. Pages, the API and the command all call this."""

import copy
import hashlib
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass
from typing import Any

from django.db import IntegrityError, OperationalError
from django.utils.translation import gettext as _

from bridges.exchange import writing
from bridges.exchange.drafts import Draft
from bridges.exchange.plan import Plan, Problem, likely_twins
from bridges.exchange.reading import Inventory
from bridges.models import Bridge, Detail, Line, Member
from core.errors import InputError
from core.jobs.run import saving
from core.scoping import visible

_MOST_ATTEMPTS = 3
_TWINS_IN_NOTE = 5


@dataclass(frozen=True)
class Tally:
    """`updated` counts the stored rows that the file names; `unchanged` are among them."""

    created: int = 0
    updated: int = 0
    unchanged: int = 0

    @property
    def changed(self) -> int:
        return self.updated - self.unchanged


@dataclass(frozen=True)
class Report:
    """What an import did or would do. `fingerprint` differs if its changes do."""

    inventory: Inventory
    drafts: dict[Any, list[Draft]]
    problems: list[Problem]
    notes: list[str]
    fingerprint: str
    refused: bool
    written: bool

    @property
    def rejected(self) -> int:
        return len({(problem.sheet, problem.line) for problem in self.problems})

    def tally(self, model: Any) -> Tally:
        stored = [draft for draft in self.drafts[model] if not draft.is_new]
        unchanged = sum(not draft.changes for draft in stored)
        return Tally(len(self.drafts[model]) - len(stored), len(stored), unchanged)

    def as_json(self, most_errors: int | None = None) -> dict[str, Any]:
        def counts(model: Any) -> dict[str, int]:
            return vars(Tally() if self.refused else self.tally(model))

        return {
            **counts(Bridge),
            "rejected": self.rejected,
            "written": self.written,
            "lines": counts(Line),
            "members": counts(Member),
            "details": counts(Detail),
            "errors": [
                {"sheet": p.sheet, "line": p.line, "column": p.column, "message": p.message}
                for p in self.problems[:most_errors]
            ],
            "notes": self.notes,
        }


def import_inventory(
    inventory: Inventory,
    user: Any = None,
    *,
    line: Line | None = None,
    skip_bad_rows: bool = False,
    dry_run: bool = False,
    previewed: str | None = None,
    progress: Callable[[float], None] = lambda share: None,
    before_commit: Callable[[Report], None] = lambda report: None,
) -> Report:
    """Writes nothing if a row is bad, unless `skip_bad_rows`.

    With `previewed`, it writes only the changes that gave that fingerprint. Planning is slow, so
    it holds no lock. If someone changes a row meanwhile, the import is planned again.
    """
    for _attempt in range(_MOST_ATTEMPTS):
        before = "" if dry_run else writing.stored_state(inventory)
        plan = Plan(inventory, user, copy.copy(line), progress)
        drafts = {model: list(by_key.values()) for model, by_key in plan.drafts.items()}
        fingerprint, notes = _fingerprint(plan), _notes(inventory, drafts[Bridge], user)
        refused = bool(plan.problems) and not skip_bad_rows and not dry_run
        written = not (refused or dry_run) and previewed in (None, fingerprint)
        report = Report(inventory, drafts, plan.problems, notes, fingerprint, refused, written)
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


def _notes(inventory: Inventory, bridges: list[Draft], user: Any) -> list[str]:
    notes = [
        f"{sheet}: {note}" if sheet else note
        for sheet, table in inventory.tables.items()
        for note in table.notes
    ]
    new = [draft for draft in bridges if draft.is_new]
    if unstated := sum("carries" not in draft.given for draft in new):
        notes.append(_("New bridges taken to carry rail, as the file does not say: %d.") % unstated)
    stored = visible(Bridge, user) if user else Bridge.objects.all()
    if twins := likely_twins([draft.row.code for draft in new], stored):
        examples = ", ".join(f"{code} ({other})" for code, other in twins[:_TWINS_IN_NOTE])
        notes.append(
            _("New codes that differ from stored ones only in case or leading zeros: %s.")
            % (examples + ", …" * (len(twins) > _TWINS_IN_NOTE))
        )
    return notes
