from typing import Any

from django import forms
from django.utils.text import capfirst
from django.utils.translation import gettext_lazy as _

from bridges.bin.models import BinEntry
from core.forms import Form


class RestoreForm(Form):
    rename = forms.CharField(required=False, help_text=_("Change it only if it is in use again."))

    def __init__(self, entry: BinEntry, *args: Any, **kwargs: Any) -> None:
        initial = {"rename": getattr(entry, entry.identifier)}
        super().__init__(*args, initial=initial, **kwargs)
        field = entry.model._meta.get_field(entry.identifier)
        self.fields["rename"].label = capfirst(field.verbose_name)
