"""Forms for yearly spectra."""

from django.utils.translation import gettext_lazy as _

from core import views
from fatigue.forms import GivenSpectrumForm
from fatigue.models import GivenSpectrum

_INTRO = _(
    "The cycles of one year, as the member was at the start of the period. They count for every "
    "year of the period that has no recording."
)


class SpectrumCreate(views.CreateView):
    model, form_class, parent_field, intro = GivenSpectrum, GivenSpectrumForm, "detail", _INTRO


class SpectrumEdit(views.EditView):
    model, form_class, intro = GivenSpectrum, GivenSpectrumForm, _INTRO
    delete_url_name = "spectrum-delete"
