from typing import Any

from django.utils.translation import gettext_lazy as _

from core.forms import ModelForm
from core.tables.forms import TableForm
from fatigue.inputs import spectrum_tables
from fatigue.models import GivenSpectrum


class GivenSpectrumForm(TableForm, ModelForm):
    class Meta:
        model = GivenSpectrum
        fields = ["name", "start", "end"]

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        text = self.fields["text"]
        text.widget.attrs["placeholder"] = "range (MPa), cycles\n80, 12000\n45, 150000"
        text.help_text = _("Ranges, not amplitudes, and their cycles in one year.")
        if self.instance.pk:
            text.initial = spectrum_tables.as_text(self.instance.bins)
            self.fields["file"].help_text = _("To use a file, first empty the table below.")

    def clean(self) -> dict[str, Any]:
        self.instance.bins = spectrum_tables.bins_of(self.read_table(spectrum_tables.COLUMNS))
        return super().clean() or {}
