"""The pages on which an engineer states the heaviest traffic, or dismisses failed uploads."""

from typing import Any

from django import forms
from django.contrib import messages
from django.http import HttpResponse
from django.shortcuts import redirect, render
from django.urls import reverse
from django.utils.translation import gettext_lazy as _
from django.views.decorators.http import require_POST

from bridges.models import Bridge, Detail
from core.errors import InputError
from core.forms import Form
from core.scoping import get_visible, require_change
from monitoring.models import Recording, TrafficStatement
from monitoring.models.recordings import LONGEST_DISMISSAL
from monitoring.models.statements import LONGEST_REASON
from monitoring.spectra import statements
from monitoring.upload import failed_uploads

# More would pass the limit on the fields of a form.
_MOST_FILES_OFFERED = 1000


class _DetailsField(forms.ModelMultipleChoiceField[Detail]):
    def label_from_instance(self, obj: Detail) -> str:
        return f"{obj.member.name}: {obj.name}"


class StatementForm(Form):
    wide = ("reason",)

    reason = forms.CharField(
        label=_("Reason"),
        max_length=LONGEST_REASON,
        widget=forms.Textarea,
        help_text=_("Say which vehicles were recorded, and how you know that none is heavier."),
    )
    details = _DetailsField(
        Detail.objects.none(), label=_("Details"), widget=forms.CheckboxSelectMultiple
    )

    def __init__(self, bridge: Bridge, *args: Any) -> None:
        super().__init__(*args)
        self.offered = statements.recorded_details(bridge)
        self.fields["details"].queryset = self.offered  # type: ignore[attr-defined]
        self.initial["details"] = self.offered


class DismissalForm(Form):
    wide = ("reason",)

    reason = forms.CharField(
        label=_("Reason"),
        max_length=LONGEST_DISMISSAL,
        help_text=_("Say why the result does not need these files."),
    )
    recordings = forms.ModelMultipleChoiceField(
        Recording.objects.none(), label=_("Files"), widget=forms.CheckboxSelectMultiple
    )

    def __init__(self, bridge: Bridge, only: str, *args: Any) -> None:
        super().__init__(*args)
        failed = Recording.objects.unmended().filter(bridge=bridge)
        if only.isdecimal():
            failed = failed.filter(pk=only)
        self.offered = failed.filter(pk__in=failed.values("pk")[:_MOST_FILES_OFFERED])
        self.fields["recordings"].queryset = self.offered  # type: ignore[attr-defined]
        self.initial["recordings"] = self.offered


def state_traffic(request: Any, pk: int) -> HttpResponse:
    bridge = _changeable_bridge(request, pk)
    form = StatementForm(bridge, request.POST or None)
    if form.is_valid():
        given = form.cleaned_data
        try:
            made = statements.make(bridge, request.user, given["reason"], list(given["details"]))
        except InputError as error:
            form.add_error(None, str(error))
        else:
            messages.success(request, _("Saved."))
            return redirect(made)
    title = _("State that the recordings hold the heaviest traffic")
    return _form_page(request, "monitoring/statement_form.html", title, bridge, form)


@require_POST
def withdraw_statement(request: Any, pk: int) -> HttpResponse:
    statement = get_visible(TrafficStatement, request.user, pk=pk)
    require_change(request.user, statement)
    statements.withdraw(statement)
    return redirect(statement)


def dismiss_uploads(request: Any, pk: int) -> HttpResponse:
    """Offer to dismiss every failed upload of the bridge, or only the `recording` of the query."""
    bridge = _changeable_bridge(request, pk)
    form = DismissalForm(bridge, request.GET.get("recording", ""), request.POST or None)
    if form.is_valid():
        try:
            failed_uploads.dismiss(form.cleaned_data["recordings"], form.cleaned_data["reason"])
        except InputError as error:
            form.add_error(None, str(error))
        else:
            messages.success(request, _("Dismissed."))
            return redirect("bridge-monitoring", bridge.pk)
    title = _("Dismiss failed uploads")
    return _form_page(request, "monitoring/dismissal_form.html", title, bridge, form)


def _changeable_bridge(request: Any, pk: int) -> Bridge:
    bridge = get_visible(Bridge, request.user, pk=pk)
    require_change(request.user, bridge)
    return bridge


def _form_page(request: Any, template: str, title: Any, bridge: Bridge, form: Form) -> HttpResponse:
    back = reverse("bridge-monitoring", args=[bridge.pk])
    context = {"title": title, "subject": bridge, "form": form, "cancel_url": back}
    return render(request, template, context)
