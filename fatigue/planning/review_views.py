"""The page that lists milder classes, on which engineers accept them."""

from typing import Any

from django.contrib import messages
from django.core.exceptions import PermissionDenied
from django.core.paginator import Paginator
from django.http import HttpResponse
from django.shortcuts import redirect, render
from django.utils.translation import gettext as _
from django.utils.translation import ngettext

from fatigue.planning import reviews
from fatigue.planning.forms import AcceptForm
from fatigue.planning.models import ClassReview

_PAGE_SIZE = 100


def review_list(request: Any) -> HttpResponse:
    rows = reviews.of_user(request.user)
    if request.method == "POST" and not request.user.is_engineer:
        raise PermissionDenied(_("Only engineers and administrators can change data."))
    form = AcceptForm(request.POST if request.method == "POST" else None, reviews=rows)
    if form.is_valid():
        count = reviews.accept(
            form.cleaned_data["reviews"], request.user, form.cleaned_data["note"]
        )
        text = ngettext("%d milder class was accepted.", "%d milder classes were accepted.", count)
        messages.success(request, text % count)
        return redirect("class-reviews")
    show_closed = request.GET.get("show") == "closed"
    status = {"status": ClassReview.Status.OPEN}
    listed = rows.exclude(**status) if show_closed else rows.filter(**status)
    context = {
        "form": form,
        "chosen": request.POST.getlist("reviews"),
        "show_closed": show_closed,
        "may_accept": request.user.is_engineer and not show_closed,
        "page_obj": Paginator(listed, _PAGE_SIZE).get_page(request.GET.get("page")),
    }
    return render(request, "planning/reviews.html", context)
