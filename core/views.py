"""Base views that check the user's role and access to lines."""

from typing import Any

from django.contrib import messages
from django.contrib.auth.mixins import UserPassesTestMixin
from django.core.exceptions import ValidationError
from django.core.paginator import Paginator
from django.db import transaction
from django.db.models import QuerySet
from django.http import HttpResponse
from django.shortcuts import redirect
from django.utils.functional import cached_property
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy
from django.views import generic

from core.deletion import Deletion, KeptError
from core.errors import InputError
from core.history import Changes, Tracked
from core.scoping import get_visible, require_change, visible
from core.stale_forms import edit_form, editing


def _url_of(row: Any) -> str:
    """Return the address of a row's page, or of its nearest parent that has a page."""
    while row is not None and not hasattr(row, "get_absolute_url"):
        row = getattr(row, "parent", None)
    return row.get_absolute_url() if row is not None else "/"


class ScopedMixin:
    request: Any

    def get_queryset(self) -> QuerySet[Any]:
        return visible(super().get_queryset(), self.request.user)  # type: ignore[misc]


class EngineerMixin(UserPassesTestMixin):
    request: Any
    permission_denied_message = gettext_lazy("Only engineers and administrators can change data.")

    def test_func(self) -> bool:
        return self.request.user.is_engineer


class DetailView(ScopedMixin, generic.DetailView[Any]):
    pass


class ListView(ScopedMixin, generic.ListView[Any]):
    paginate_by = 50


class _ChangeMixin(EngineerMixin, ScopedMixin):
    def get_object(self, queryset: Any = None) -> Any:
        row = super().get_object(queryset)  # type: ignore[misc]
        require_change(self.request.user, row)
        return row


class _FormMixin(generic.edit.ModelFormMixin[Any, Any]):
    """Save a form in one transaction. An InputError that is raised meanwhile shows on the form."""

    request: Any
    object: Any
    template_name: str | None = "core/form.html"
    title: Any = ""
    intro: Any = ""

    def get_form_kwargs(self) -> dict[str, Any]:
        return {**super().get_form_kwargs(), "user": self.request.user}

    def get_success_url(self) -> str:
        return _url_of(self.object)

    def form_valid(self, form: Any) -> HttpResponse:
        require_change(self.request.user, form.instance)
        try:
            with transaction.atomic():
                response = super().form_valid(form)
        except (InputError, ValidationError) as error:
            form.add_error(None, error if isinstance(error, ValidationError) else str(error))
            return self.form_invalid(form)
        messages.success(self.request, _("Saved."))
        return response


class CreateView(EngineerMixin, _FormMixin, generic.CreateView[Any, Any]):
    """A page that creates a row. With `parent_field`, the URL's `pk` is that of the parent."""

    model: Any
    parent_field = ""

    @cached_property
    def parent(self) -> Any:
        if not self.parent_field:
            return None
        model = self.model.parent_model(self.parent_field)
        parent = get_visible(model, self.request.user, pk=self.kwargs["pk"])
        require_change(self.request.user, parent)
        return parent

    def get_form_kwargs(self) -> dict[str, Any]:
        fixed = {self.parent_field: self.parent} if self.parent_field else {}
        return {**super().get_form_kwargs(), "instance": self.model(**fixed)}

    def get_context_data(self, **kwargs: Any) -> dict[str, Any]:
        title = self.title or _("New %s") % self.model._meta.verbose_name
        page = {"title": title, "subject": self.parent, "cancel_url": _url_of(self.parent)}
        return super().get_context_data(**{**page, **kwargs})


class GuardedEditMixin:
    """Make an UpdateView save under a lock, and refuse a form whose row has changed meanwhile."""

    request: Any
    get_object: Any
    get_form_class: Any
    get_form_kwargs: Any

    def post(self, request: Any, *args: Any, **kwargs: Any) -> HttpResponse:
        with editing(request, self.get_object()):
            return super().post(request, *args, **kwargs)  # type: ignore[misc]

    def get_form(self, form_class: Any = None) -> Any:
        def build(data: Any) -> Any:
            files = None if data is None else self.request.FILES
            given = {**self.get_form_kwargs(), "data": data, "files": files}
            return (form_class or self.get_form_class())(**given)

        return edit_form(build, self.get_form_kwargs().get("data"))


class EditView(_ChangeMixin, GuardedEditMixin, _FormMixin, generic.UpdateView[Any, Any]):
    """A page that edits a row. `delete_url_name` puts a link to that page beside the buttons."""

    delete_url_name = ""

    def get_context_data(self, **kwargs: Any) -> dict[str, Any]:
        title = self.title or _("Edit %s") % self.object._meta.verbose_name
        page = {"title": title, "subject": self.object, "cancel_url": _url_of(self.object)}
        return super().get_context_data(**{**page, **kwargs})


class SettingsView(EditView):
    """A page that edits a parent's only row of `model`, and creates that row if there is none."""

    model: Any

    def get_object(self, queryset: Any = None) -> Any:
        name = self.model.parents[0]
        parent = get_visible(self.model.parent_model(name), self.request.user, pk=self.kwargs["pk"])
        require_change(self.request.user, parent)
        return self.model.objects.filter(**{name: parent}).first() or self.model(**{name: parent})

    def get_context_data(self, **kwargs: Any) -> dict[str, Any]:
        return super().get_context_data(**{"subject": self.object.parent, **kwargs})


class DeleteView(_ChangeMixin, generic.DeleteView[Any, Any]):
    """A page that deletes a row.

    It lists what is deleted with it, and refuses while another row depends on it.
    """

    template_name = "core/delete.html"

    def get_success_url(self) -> str:
        return str(self.success_url or _url_of(self.object.parent))

    def get_context_data(self, **kwargs: Any) -> dict[str, Any]:
        deletion, refusal = self._deletion, ""
        also = [
            (model._meta.verbose_name_plural, count)
            for model, count in deletion.counts(Tracked).items()
            if model is not type(self.object)
        ]
        blockers = sorted({str(row._meta.verbose_name_plural) for row in deletion.blockers})
        if not blockers:
            try:
                deletion.check()
            except KeptError as error:
                refusal = str(error)
        # A name alone can mislead: an analysis has its recording's, a photograph its caption.
        kind = str(self.object._meta.verbose_name)
        if kind.casefold() in str(self.object).casefold():
            kind = ""
        page = {"also": also, "blockers": blockers, "refusal": refusal, "kind": kind}
        return super().get_context_data(cancel_url=_url_of(self.object), **page, **kwargs)

    def form_valid(self, form: Any) -> HttpResponse:
        if self._deletion.blockers:
            return self.form_invalid(form)
        name, url = str(self.object), self.get_success_url()
        try:
            self.object.delete()
        except InputError as error:
            form.add_error(None, str(error))
            return self.form_invalid(form)
        messages.success(self.request, self.success_message(name))
        return redirect(url)

    def success_message(self, name: str) -> str:
        return _("Deleted %s.") % name

    @cached_property
    def _deletion(self) -> Deletion:
        return Deletion(self.object)


class HistoryView(DetailView):
    template_name = "core/history.html"
    base_template = "base.html"

    def get_context_data(self, **kwargs: Any) -> dict[str, Any]:
        changes: Any = Changes(self.object)
        page = Paginator(changes, 50).get_page(self.request.GET.get("page"))
        return super().get_context_data(page_obj=page, base=self.base_template, **kwargs)
