"""The page of what has changed, and the page of its monthly e-mail."""

from typing import Any

from django.conf import settings
from django.contrib import messages
from django.http import HttpResponse
from django.shortcuts import redirect, render
from django.utils import timezone
from django.utils.translation import gettext as _

from fatigue.changes import forms, mail, summary
from fatigue.changes.models import MonthlySummary

_LISTED = 20


def what_changed(request: Any) -> HttpResponse:
    query = request.GET.copy()
    query["since"] = query.get("since") or str(timezone.now().date() - summary.DEFAULT_PERIOD)
    form = forms.ChangePeriodForm(query, user=request.user)
    context: dict[str, Any] = {"tab": "actions", "form": form, "most": forms.MOST_LISTED}
    if form.is_valid():
        since, line, limit = (form.cleaned_data[name] for name in ("since", "line", "limit"))
        context["found"] = summary.summarise(request.user, since, line, limit or _LISTED)
    return render(request, "changes/page.html", context)


def monthly_summary(request: Any) -> HttpResponse:
    own = MonthlySummary.objects.filter(user=request.user)
    if "stop" in request.POST:
        own.delete()
        messages.success(request, _("You will get no more monthly summaries."))
        return redirect("what-changed")
    wish = own.values("address", "line").first()
    data = request.POST if request.method == "POST" else None
    initial = wish or {"address": request.user.email}
    form = forms.MonthlySummaryForm(data, initial=initial, user=request.user)
    if form.is_valid():
        mail.subscribe(request.user, **form.cleaned_data)
        messages.success(request, _("You will get a summary at the start of each month."))
        return redirect("what-changed")
    no_server = settings.EMAIL_BACKEND.endswith("console.EmailBackend")
    context = {"tab": "actions", "form": form, "subscribed": bool(wish), "no_server": no_server}
    return render(request, "changes/monthly.html", context)
