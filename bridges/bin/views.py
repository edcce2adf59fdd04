"""The pages of the bin."""

from typing import Any

from django.contrib import messages
from django.core.exceptions import ValidationError
from django.http import HttpResponse
from django.shortcuts import redirect, render
from django.urls import reverse
from django.utils.html import format_html
from django.utils.translation import gettext as _

from bridges.bin import restoring
from bridges.bin.forms import RestoreForm
from bridges.bin.models import KEPT_FOR, BinEntry
from bridges.bin.packing import is_kept_for_good
from core import views
from core.errors import InputError
from core.scoping import get_visible, require_change


class DeleteToBin(views.DeleteView):
    """A delete page that says that the row can be restored, and links to the bin afterwards."""

    def get_context_data(self, **kwargs: Any) -> dict[str, Any]:
        if is_kept_for_good(self._deletion):
            text = _(
                "It goes to the bin, and stays there because an approved assessment includes it."
            )
        else:
            text = _("It goes to the bin, and can be restored for %d days.") % KEPT_FOR.days
        return super().get_context_data(consequence=text, **kwargs)

    def get_success_url(self) -> str:
        return super().get_success_url().partition("#")[0]  # the message is at the top of the page

    def success_message(self, name: str) -> str:
        link = (reverse("bin"), _("You can restore it from the bin."))
        return format_html(
            '{} <a href="{}" data-lasting>{}</a>', super().success_message(name), *link
        )


class EntryList(views.ListView):
    queryset = BinEntry.objects.select_related("deleted_by").defer("migrations")
    template_name = "bin/list.html"
    extra_context = {"days": KEPT_FOR.days}


def entry_page(request: Any, pk: int) -> HttpResponse:
    entry = get_visible(BinEntry, request.user, pk=pk)
    losses: list[str] = []
    if request.method == "POST":
        require_change(request.user, entry)
    form = RestoreForm(entry, request.POST if request.method == "POST" else None)
    if form.is_valid():
        options = {**form.cleaned_data, "accept_losses": "accept_losses" in request.POST}
        try:
            row, losses = restoring.restore(entry, request.user, **options)
        except restoring.IncompleteError as error:
            losses = error.losses
        except ValidationError as error:
            form.add_error("rename", error)
        except InputError as error:
            form.add_error(None, str(error))
        else:
            messages.success(request, _("Restored %s.") % row)
            for loss in losses:
                messages.warning(request, loss)
            return redirect(row)
    obstacle = restoring.missing_parent(entry)
    context = {"entry": entry, "form": form, "losses": losses, "obstacle": obstacle}
    return render(request, "bin/entry.html", context)
