from typing import Any

from django.contrib import messages
from django.db.models import QuerySet
from django.http import HttpRequest, HttpResponse, HttpResponseBadRequest
from django.shortcuts import redirect
from django.utils.text import capfirst
from django.utils.translation import gettext as _
from django.views import generic
from django.views.decorators.http import require_safe

from bridges.exchange.drafts import Draft
from bridges.exchange.exporting import export_response
from bridges.exchange.forms import ImportForm
from bridges.exchange.importing import Report
from bridges.filters import BridgeFilter
from bridges.models import Bridge, Detail, Line, Member
from core.errors import InputError
from core.numbers import filled
from core.scoping import visible
from core.views import EngineerMixin

_NEW_SHOWN = 10
_CHANGES_SHOWN = 200


class ImportView(EngineerMixin, generic.FormView[ImportForm]):
    form_class = ImportForm
    template_name = "exchange/import.html"

    def get_form_kwargs(self) -> dict[str, Any]:
        return {**super().get_form_kwargs(), "user": self.request.user}

    def form_valid(self, form: ImportForm) -> HttpResponse:
        try:
            report = form.run()
        except InputError as error:
            form.add_error(None, error)
            return self.form_invalid(form)
        if report.written:
            messages.success(self.request, _summary(report))
            return redirect("/")
        form.keep_file()
        outdated = "import" in form.data or "import_good_rows" in form.data
        context = self.get_context_data(form=form, outdated=outdated, **_preview(report))
        return self.render_to_response(context)


def _summary(report: Report) -> str:
    sentences = [_("Imported %s.") % report.inventory.name]
    for model in (Bridge, Member, Detail):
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


def _preview(report: Report) -> dict[str, Any]:
    drafts = report.drafts
    new = [draft.row for draft in drafts[Bridge] if draft.is_new]
    changed = [d for group in drafts.values() for d in group if not d.is_new and d.changes]
    return {
        "report": report,
        "tallies": [
            (_plural(model), report.tally(model))
            for model in (Bridge, Member, Detail, Line)
            if drafts[model] or model is Bridge
        ],
        "has_work": bool(changed) or any(d.is_new for group in drafts.values() for d in group),
        "new_bridges": new[:_NEW_SHOWN],
        "more_new": max(0, len(new) - _NEW_SHOWN),
        "new_lines": [draft.row for draft in drafts[Line] if draft.is_new],
        "changes": [change for draft in changed[:_CHANGES_SHOWN] for change in _changes(draft)],
        "more_changed": max(0, len(changed) - _CHANGES_SHOWN),
    }


def _changes(draft: Draft) -> list[dict[str, Any]]:
    row = draft.row
    path = [each for each in (*row.ancestors, row) if each is row or not isinstance(each, Line)]
    subject = " › ".join(getattr(each, "code", each.name) for each in path)
    changes = []
    for name, values in draft.changes.items():
        field = row._meta.get_field(name)
        old, new = (_shown(field, value) for value in values)
        changes.append({"subject": subject, "field": field.verbose_name, "old": old, "new": new})
    return changes


def _shown(field: Any, value: Any) -> Any:
    if isinstance(value, float):
        return filled("%.10g", value)
    return dict(field.flatchoices).get(value, value) if field.choices else value


@require_safe
def export(request: HttpRequest, extension: str) -> HttpResponse:
    """Takes the network's filters."""
    try:
        return export_response(_filtered(request), extension)
    except InputError as error:
        return HttpResponseBadRequest(str(error), content_type="text/plain; charset=utf-8")


def _filtered(request: HttpRequest) -> QuerySet[Bridge]:
    chosen = BridgeFilter(request.GET, visible(Bridge, request.user), request=request)
    if not chosen.is_valid():
        raise InputError(chosen.errors.as_text())
    return chosen.qs
