"""The page and the endpoint that give a detail its bridge's measured influence line."""

from typing import Any

from django import forms
from django.contrib import messages
from django.http import HttpResponse
from django.shortcuts import redirect
from django.urls import reverse
from django.utils.functional import cached_property
from django.utils.translation import gettext_lazy as _
from django.views import generic
from drf_spectacular.utils import extend_schema
from rest_framework import generics, status
from rest_framework.request import Request
from rest_framework.response import Response

from bridges.models import Detail
from core.api.serializers import FloatField, RelatedField, Serializer
from core.errors import InputError
from core.forms import Form
from core.scoping import get_visible, require_change
from core.views import EngineerMixin
from fatigue.computed import measured_lines
from fatigue.computed.serializers import StressModelSerializer
from monitoring.models import Sensor
from monitoring.weighing.bridge_setup import Site

_FACTORS: dict[str, Any] = {"min_value": -1e4, "max_value": 1e4}
_DYNAMIC: dict[str, Any] = {"min_value": 1, "max_value": 5, "required": False}


class _MeasuredLineForm(Form):
    sensor = forms.ModelChoiceField(Sensor.objects.none(), label=_("The line of"), required=False)
    factor = forms.FloatField(
        label=_("Factor"),
        initial=1,
        help_text=_("The detail’s stress over the stress at the gauge."),
        **_FACTORS,
    )
    dynamic_value = forms.FloatField(
        label=_("Dynamic factor"), help_text=_("If blank: as measured in the runs."), **_DYNAMIC
    )

    def __init__(self, *args: Any, detail: Detail, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        field: Any = self.fields["sensor"]
        field.queryset = Sensor.objects.filter(pk__in=[s.pk for s in Site(detail.bridge).girders])
        field.empty_label = _("The detail’s own gauges")


class MeasuredLinePage(EngineerMixin, generic.FormView[Any]):
    form_class, template_name = _MeasuredLineForm, "core/form.html"
    intro = _(
        "This replaces the detail’s stress model with the calibrated line of each lane. It holds "
        "for a detail in the gauges’ cross-section."
    )

    @cached_property
    def detail(self) -> Detail:
        detail = get_visible(Detail, self.request.user, pk=self.kwargs["pk"])
        require_change(self.request.user, detail)
        return detail

    def get_form_kwargs(self) -> dict[str, Any]:
        return {**super().get_form_kwargs(), "user": self.request.user, "detail": self.detail}

    def get_context_data(self, **kwargs: Any) -> dict[str, Any]:
        back = reverse("detail-model", args=[self.detail.pk])
        page = {"title": _("Use the measured line"), "subject": self.detail, "cancel_url": back}
        return super().get_context_data(**page, **kwargs)

    def form_valid(self, form: _MeasuredLineForm) -> HttpResponse:
        try:
            model = measured_lines.use_measured_lines(self.detail, **form.cleaned_data)
        except InputError as error:
            form.add_error(None, str(error))
            return self.form_invalid(form)
        messages.success(self.request, _("Saved."))
        return redirect(model)


class MeasuredLineSerializer(Serializer):
    sensor = RelatedField(
        queryset=Sensor.objects.all(), required=False, help_text="Else the detail's own gauges."
    )
    factor = FloatField(required=False, **_FACTORS)
    dynamic_value = FloatField(help_text="Else as measured in the runs.", **_DYNAMIC)


class Endpoint(generics.GenericAPIView[Any]):
    serializer_class = MeasuredLineSerializer

    @extend_schema(responses={201: StressModelSerializer})
    def post(self, request: Request, id: int) -> Response:
        """Replace the detail's stress model with the bridge's calibrated influence lines."""
        detail = get_visible(Detail, request.user, pk=id)
        require_change(request.user, detail)
        asked = self.get_serializer(data=request.data)
        asked.is_valid(raise_exception=True)
        model = measured_lines.use_measured_lines(detail, **asked.validated_data)
        return Response(StressModelSerializer(model).data, status.HTTP_201_CREATED)
