"""The pages of structural models. Those that need traffic are in `fatigue.frames`."""

from typing import Any
from urllib.parse import urlencode

from django.contrib import messages
from django.core.paginator import Paginator
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.urls import reverse
from django.utils.functional import cached_property
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy
from django.views import generic
from django.views.decorators.http import require_POST

from bridges.models import Bridge
from bridges.structures import drawing, forms, tables
from bridges.structures.models import StructuralModel
from bridges.structures.parts import PARTS
from core import views
from core.errors import InputError
from core.numbers import format_message
from core.scoping import get_visible, require_change
from core.stale_forms import edit_form, editing
from core.tables import download, table_response

_XLSX = "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet"
_ROWS_A_PAGE = 200


def member_url(model: StructuralModel, name: str) -> str:
    return f"{reverse('frame-member', args=[model.pk])}?{urlencode({'name': name})}"


def drawn(request: HttpRequest, model: StructuralModel, **options: Any) -> dict[str, Any] | None:
    """Return the context of the model's drawing, in the view that the request asks for."""
    if model.incomplete:
        return None
    view = request.GET.get("view", "")
    return drawing.draw(model.frame, lambda name: member_url(model, name), view, **options)


def model_list(request: HttpRequest, pk: int) -> HttpResponse:
    bridge = get_visible(Bridge, request.user, pk=pk)
    models = [(model, drawn(request, model)) for model in bridge.structural_models.all()]
    return render(request, "structures/list.html", {"bridge": bridge, "models": models})


def model_page(request: HttpRequest, pk: int) -> HttpResponse:
    model = get_visible(StructuralModel, request.user, pk=pk)
    context = {
        "model": model,
        "drawing": drawn(request, model),
        "solved": model.solved,
        "parts": [(part, len(getattr(model, key))) for key, part in PARTS.items()],
        "tracks": [] if model.incomplete else _track_shares(model),
    }
    return render(request, "structures/model.html", context)


def _track_shares(model: StructuralModel) -> list[tuple[int, float]]:
    frame = model.frame
    return [(t, sum(p.share for p in frame.paths if p.track == t)) for t in frame.tracks]


def table_page(request: HttpRequest, pk: int, key: str) -> HttpResponse:
    model = get_visible(StructuralModel, request.user, pk=pk)
    if key not in PARTS:
        raise Http404
    if request.GET.get("format") == "csv":
        return table_response(f"{model.name} {key}", "csv", *tables.export(model, key))
    rows = getattr(model, key)
    fields = [f for f in PARTS[key].fields if f.required or any(f.name in row for row in rows)]
    listed = [
        (index, [(field.kind is float, _shown(row.get(field.name))) for field in fields])
        for index, row in enumerate(rows)
    ]
    context = {
        "model": model,
        "part": PARTS[key],
        "parts": PARTS.values(),
        "headings": [(field.kind is float, field.caption) for field in fields],
        "page_obj": Paginator(listed, _ROWS_A_PAGE).get_page(request.GET.get("page")),
        "tab": "structure-tables",
    }
    return render(request, "structures/table.html", context)


def _shown(value: Any) -> Any:
    """Format an input as it was given, not to three figures."""
    if isinstance(value, bool):
        return _("Yes") if value else _("No")
    return format_message("%.10g", value) if isinstance(value, float) else tables.cell(value)


def export(request: HttpRequest, pk: int) -> HttpResponse:
    model = get_visible(StructuralModel, request.user, pk=pk)
    return download(tables.workbook(model), model.name, "xlsx", _XLSX)


@require_POST
def solve(request: HttpRequest, pk: int) -> HttpResponse:
    model = get_visible(StructuralModel, request.user, pk=pk)
    require_change(request.user, model)
    model.solve_later()
    return redirect(model)


class Generate(views.CreateView):
    model, form_class, parent_field = StructuralModel, forms.GenerateForm, "bridge"
    title = gettext_lazy("A model from a few parameters")


class Create(views.CreateView):
    model, form_class, parent_field = StructuralModel, forms.StructureForm, "bridge"
    title = gettext_lazy("A model from tables")
    intro = gettext_lazy("Name the model. Its nodes, members and sections come next.")
    object: StructuralModel

    def get_success_url(self) -> str:
        return reverse("structure-import", args=[self.object.pk])


class Edit(views.EditView):
    model, form_class, delete_url_name = StructuralModel, forms.StructureForm, "structure-delete"


class StructuralModelDelete(views.DeleteView):
    model = StructuralModel

    def get_success_url(self) -> str:
        return reverse("bridge-structures", args=[self.object.bridge_id])


class _ChangeView(views.EngineerMixin, generic.FormView[Any]):
    """A form that changes the model's tables."""

    template_name = "core/form.html"
    title: Any = ""

    @cached_property
    def model(self) -> StructuralModel:
        model = get_visible(StructuralModel, self.request.user, pk=self.kwargs["pk"])
        require_change(self.request.user, model)
        return model

    def get_form_kwargs(self) -> dict[str, Any]:
        return {**super().get_form_kwargs(), "user": self.request.user}

    def get_success_url(self) -> str:
        return self.model.get_absolute_url()

    def get_context_data(self, **kwargs: Any) -> dict[str, Any]:
        page = {"title": self.title, "subject": self.model, "cancel_url": self.get_success_url()}
        return super().get_context_data(**page, **kwargs)


class _EditView(_ChangeView):
    """A form that shows values of the model, which another user may change meanwhile."""

    def get_form(self, form_class: Any = None) -> Any:
        given = self.get_form_kwargs()
        return edit_form(
            lambda data: self.get_form_class()(**{**given, "data": data, "files": None}),
            given.get("data"),
            StructuralModel.history.filter(id=self.model.pk),
        )

    def post(self, request: HttpRequest, *args: Any, **kwargs: Any) -> HttpResponse:
        with editing(request, self.model):
            return self.submit()

    def submit(self) -> HttpResponse:
        form = self.get_form()
        return self.form_valid(form) if form.is_valid() else self.form_invalid(form)


class FrameTableImport(_ChangeView):
    form_class, template_name = forms.FrameImportForm, "structures/import.html"
    title = gettext_lazy("Import a table")

    def get_initial(self) -> dict[str, Any]:
        return {"part": self.request.GET.get("part") or self._next_table()}

    def get_context_data(self, **kwargs: Any) -> dict[str, Any]:
        return super().get_context_data(parts=PARTS.values(), **kwargs)

    def form_valid(self, form: forms.FrameImportForm) -> HttpResponse:
        with editing(self.request, self.model):
            form.imported.store(self.model)
        counts = [f"{PARTS[key].label}: {len(rows)}." for key, rows in form.imported.tables.items()]
        messages.success(self.request, " ".join([_("Imported."), *counts]))
        if form.imported.notes:
            messages.warning(self.request, " ".join(form.imported.notes))
        return (
            redirect("structure-import", self.model.pk)
            if self._next_table()
            else redirect(self.model)
        )

    def _next_table(self) -> str:
        needed = ("nodes", "members", "sections")
        return next((key for key in needed if not getattr(self.model, key)), "")


class Springs(_EditView):
    form_class, title = forms.SpringsForm, gettext_lazy("Support springs")

    def get_initial(self) -> dict[str, Any]:
        springs = {node["spring_y"] for node in self.model.nodes if "spring_y" in node}
        return {"stiffness": springs.pop() if len(springs) == 1 else None}

    def form_valid(self, form: forms.SpringsForm) -> HttpResponse:
        try:
            self.model.set_springs(form.cleaned_data["stiffness"])
        except InputError as error:
            form.add_error(None, str(error))
            return self.form_invalid(form)
        return super().form_valid(form)


class FrameRowEdit(_EditView):
    """Add, change or delete a row of a table.

    Rows are identified by number, so the form says which version of the model it showed.
    """

    form_class, template_name = forms.FrameRowForm, "structures/record.html"

    def get_form_kwargs(self) -> dict[str, Any]:
        key, index = self.kwargs["key"], self.kwargs.get("index")
        if key not in PARTS or (index is not None and index >= len(getattr(self.model, key))):
            raise Http404
        self.digest = self.model.digest
        return {**super().get_form_kwargs(), "model": self.model, "key": key, "index": index}

    def get_initial(self) -> dict[str, Any]:
        return self.request.GET.dict()

    def get_success_url(self) -> str:
        return reverse("structure-table", args=[self.model.pk, self.kwargs["key"]])

    def get_context_data(self, **kwargs: Any) -> dict[str, Any]:
        context = super().get_context_data(**kwargs)
        part = PARTS[context["form"].key]
        return context | {"part": part, "title": part.singular}

    def _may_be_another_row(self, form: forms.FrameRowForm) -> bool:
        """Tell whether a row number may now mean another row.

        After a change to the model, a row is the same one if its first field is unchanged.
        """
        posted = self.request.POST
        if form.index is None or posted.get("digest") == self.digest:
            return False
        renamed = any(change.name == next(iter(form.fields)) for change in form.other_changes)
        return renamed or "delete" in posted or not posted.get("seen")

    def submit(self) -> HttpResponse:
        request, form = self.request, self.get_form()
        try:
            if self._may_be_another_row(form):
                raise InputError(_("The model changed meanwhile, so nothing was saved. Try again."))
            if "delete" in request.POST and form.index is not None:
                rows = list(getattr(self.model, form.key))
                del rows[form.index]
                self.model.change_table(form.key, rows)
            elif not form.is_valid():
                return self.form_invalid(form)
        except InputError as error:
            messages.error(request, str(error))
        else:
            self.model.save()
            messages.success(request, _("Saved."))
        return redirect(self.get_success_url())
