"""What the page shows of an import, as plain data that a job can store."""

import json
from typing import Any

from django.utils.text import capfirst
from django.utils.translation import gettext as _

from bridges.exchange.drafts import Draft
from bridges.exchange.extensions import counted_models
from bridges.exchange.importing import Report
from bridges.models import Bridge, Detail, Line, Member
from core.numbers import format_message
from core.tables.grid import shorten

MOST_PROBLEMS_LISTED = 2_000
_NEW_SHOWN = 10
_CHANGES_SHOWN = 200


def preview_of(report: Report) -> dict[str, Any]:
    if report.written:
        return {"summary": _summary(report)}
    drafts, causes = report.drafts, report.causes
    new = [draft for draft in drafts[Bridge] if draft.is_new]
    changed = [d for group in drafts.values() for d in group if not d.is_new and d.changes]
    counted = (Bridge, Member, Detail, *counted_models().values(), Line)
    tallies = {m: report.tally(m) for m in counted if drafts[m] or m is Bridge}
    return {
        "name": report.inventory.name,
        "format": report.inventory.format,
        "fingerprint": report.fingerprint,
        "tallies": [(_plural(m), vars(t) | {"changed": t.changed}) for m, t in tallies.items()],
        "has_work": bool(changed) or any(d.is_new for group in drafts.values() for d in group),
        "problems": [
            vars(cause.first) | {"message": cause.message}
            for cause in causes[:MOST_PROBLEMS_LISTED]
        ],
        "more_problems": max(0, len(causes) - MOST_PROBLEMS_LISTED),
        "carries_unstated": report.carries_unstated,
        "likely_carries": "road" if report.inventory.seems_of_roads else "rail",
        "new_bridges": [_as_read(draft) for draft in new[:_NEW_SHOWN]],
        "more_new": max(0, len(new) - _NEW_SHOWN),
        "new_lines": [str(draft.row) for draft in drafts[Line] if draft.is_new][:_CHANGES_SHOWN],
        "changes": [change for draft in changed[:_CHANGES_SHOWN] for change in _changes(draft)],
        "more_changed": max(0, len(changed) - _CHANGES_SHOWN),
    }


def _summary(report: Report) -> str:
    sentences = [_("Imported %s.") % report.inventory.name]
    for model in (Bridge, Member, Detail, *counted_models().values()):
        if report.drafts[model]:
            tally = report.tally(model)
            sentences.append(
                _("%(kind)s: %(created)d new, %(changed)d changed, %(unchanged)d as before.")
                % {"kind": _plural(model), "changed": tally.changed, **vars(tally)}
            )
    if report.rejected:
        sentences.append(_("Bad rows skipped: %d.") % report.rejected)
    return " ".join(sentences)


def _plural(model: Any) -> str:
    return str(capfirst(model._meta.verbose_name_plural))


def _as_read(draft: Draft) -> dict[str, Any]:
    bridge = draft.row
    plain = ("code", "name", "opened_assumed", "length", "latitude", "longitude")
    return {name: getattr(bridge, name) for name in plain} | {
        "opened": bridge.opened.isoformat(),
        "line": str(bridge.line or ""),
        "carries": bridge.get_carries_display() if "carries" in draft.given else "",
        "material": bridge.get_material_display(),
    }


def _changes(draft: Draft) -> list[dict[str, Any]]:
    row = draft.row
    path = [each for each in (*row.ancestors, row) if each is row or not isinstance(each, Line)]
    subject = " › ".join(getattr(each, "code", str(each)) for each in path)
    changes = []
    for name, values in draft.changes.items():
        field = row._meta.get_field(name)
        old, new = (_shown(field, value) for value in values)
        changes.append(
            {"subject": subject, "field": str(field.verbose_name), "old": old, "new": new}
        )
    return changes


def _shown(field: Any, value: Any) -> str | None:
    if value is None:
        return None
    if isinstance(value, bool):
        return _("Yes") if value else _("No")
    if isinstance(value, list | dict):
        return shorten(json.dumps(value))
    if isinstance(value, float):
        return format_message("%.10g", value)
    return str(dict(field.flatchoices).get(value, value))
