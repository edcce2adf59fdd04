from typing import Any

from django import forms
from django.utils.translation import get_language
from django.utils.translation import gettext_lazy as _

from bridges.exchange import jobs
from bridges.exchange.orders import ImportOrder
from bridges.exchange.reading import import_columns
from bridges.models import Bridge, Line
from core.errors import InputError
from core.models import Job
from core.tables import Question, stored_uploads
from core.tables.forms import TableForm

_NOT_SHOWN_AGAIN = ("csrfmiddlewaretoken", "text", "import", "import_good_rows")


class ImportForm(TableForm):
    """The form only keeps the table. A job reads it, and the form then shows what that found."""

    folded_options = (*TableForm.folded_options, "crs")

    line = forms.ModelChoiceField(
        Line.objects.all(),
        label=_("Line for bridges without one"),
        required=False,
        empty_label=_("None"),
    )
    crs = forms.CharField(
        label=_("Coordinate system"),
        required=False,
        max_length=60,
        help_text=_("Its EPSG code, such as EPSG:31983. It replaces the file's own."),
    )
    # The preview asks for it, and only if the file does not say what the bridges carry.
    carries = forms.ChoiceField(choices=Bridge.Carries.choices, required=False)

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        del self.fields["time_zone"]
        self.fields["file"].help_text = _(
            "CSV, xlsx, GeoJSON, KML, a zipped shapefile, or a US inventory (NBI, SNBI, "
            "InfoBridge)."
        )

    def layout(self) -> list[dict[str, Any]]:
        groups = super().layout()
        for group in groups:
            group["fields"] = [field for field in group["fields"] if field.name != "carries"]
        return groups

    def clean(self) -> None:
        if any("\0" in name + str(value) for name, value in self.data.items()):
            raise InputError(_("The form holds a null character."))
        source = self.table_source
        if not isinstance(source, str) and not self["file"].data:
            source.close()

    def queue(self) -> Job:
        """Queue a preview, or the import if its button came with the preview's fingerprint."""
        self.keep_file()
        confirmed = self.data.get("import") or self.data.get("import_good_rows")
        line = self.cleaned_data["line"]
        order = ImportOrder(
            file=self.data.get("kept_file") or stored_uploads.keep(self.table_source, self.user),
            options=vars(self.options),
            language=get_language(),
            line=line.pk if line else None,
            dry_run=not confirmed,
            skip_bad_rows="import_good_rows" in self.data,
            previewed=confirmed,
            crs=self.cleaned_data["crs"],
            # The preview asks about it, so the notes need not.
            carries=self.cleaned_data["carries"] or Bridge.Carries.RAIL.value,
        )
        fields = {name: value for name, value in self.data.items() if name not in _NOT_SHOWN_AGAIN}
        return jobs.queue(order, self.user, fields)

    @classmethod
    def after(cls, job: Job, user: Any) -> "ImportForm":
        """Rebuild the form as it was sent, with the columns, question or fault of its job."""
        data = dict(job.arguments["form"])
        if not data.get("kept_file"):
            token = job.arguments["order"]["file"]
            try:
                with stored_uploads.fetch(token, user) as pasted:
                    data["text"] = pasted.read().decode("utf-8-sig")
            except InputError:
                data["kept_file"] = token  # the form then says that it is no longer kept
        form = cls(data, user=user)
        form.full_clean()
        form.keep_file()
        found = (job.result or {}).get("page", {})
        if "headings" in found:
            form.offer_columns(import_columns(), found["headings"], found["found"])
        if job.error:
            form._show_fault(job.error, found.get("question"))
        return form

    def _show_fault(self, message: str, question: dict[str, Any] | None) -> None:
        if question:
            problem = message.removesuffix(question["advice"]).rstrip()
            message = self.ask(Question(problem, **question))
        self.add_error(None, message)
