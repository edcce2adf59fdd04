"""The pages of the design eras."""

from itertools import groupby
from typing import Any

from django.forms.models import model_to_dict
from django.http import HttpRequest, HttpResponse
from django.shortcuts import render
from django.urls import reverse, reverse_lazy
from django.utils.translation import gettext_lazy as _

from core import views
from core.scoping import may_change, require_change
from fatigue.screening import wording
from fatigue.screening.eras import Eras
from fatigue.screening.forms import EraForm
from fatigue.screening.models import EARLIEST_YEAR, Era

_INTRO = _(
    "An era lasts until the next one of its country begins. It replaces a built-in era that has "
    "the same country, traffic and first year. Saving it screens all bridges again."
)


def era_list(request: HttpRequest) -> HttpResponse:
    groups = groupby(Eras().all, key=lambda era: (era.country, era.carries))
    context = {
        "groups": [list(eras) for _key, eras in groups],
        "editable": may_change(request.user, Era()),
        "earliest": EARLIEST_YEAR,
        "caveat": wording.caveat(),
    }
    return render(request, "screening/eras.html", context)


class EraCreate(views.CreateView):
    """A page that adds an era.

    With `like` in the query, the form starts from the era with that key.
    """

    model, form_class, intro = Era, EraForm, _INTRO

    def get_initial(self) -> dict[str, Any]:
        like = Eras().find(self.request.GET.get("like", ""))
        return model_to_dict(like, EraForm.Meta.fields) if like else {}

    def get_context_data(self, **kwargs: Any) -> dict[str, Any]:
        require_change(self.request.user, Era())
        return super().get_context_data(cancel_url=reverse("design-eras"), **kwargs)


class EraEdit(views.EditView):
    model, form_class, intro, delete_url_name = Era, EraForm, _INTRO, "design-era-delete"


class EraDelete(views.DeleteView):
    model, success_url = Era, reverse_lazy("design-eras")
