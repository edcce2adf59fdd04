"""The upload: drop files, check how they were understood, and follow their count."""

from typing import Any

from django.contrib import messages
from django.core.exceptions import ValidationError
from django.core.paginator import Paginator
from django.db import transaction
from django.db.models import Q
from django.http import HttpResponse, JsonResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.urls import reverse
from django.utils.translation import gettext as _

from bridges.models import Bridge
from core.errors import InputError
from core.jobs.watching import watched
from core.scoping import get_visible, require_change, visible
from monitoring.counting.gauges import take_sensors
from monitoring.models import Recording, Upload
from monitoring.readers import limits
from monitoring.upload import intake
from monitoring.upload.forms import MatchForm, ReadingForm
from monitoring.upload.preview import Preview, ReadingQuestion, preview

_FILES_SHOWN = 100


def choose_bridge(request: Any) -> HttpResponse:
    bridges = visible(Bridge, request.user).select_related("line")
    for word in request.GET.get("q", "").replace("\0", "").split()[:10]:
        bridges = bridges.filter(Q(name__icontains=word) | Q(code__icontains=word))
    page = Paginator(bridges, 25).get_page(request.GET.get("page"))
    return render(request, "monitoring/choose_bridge.html", {"page_obj": page})


def drop(request: Any, pk: int) -> HttpResponse:
    """Receive dropped files.

    The page's script sends them one at a time, and names the upload after the first.
    """
    bridge = get_visible(Bridge, request.user, pk=pk)
    require_change(request.user, bridge)
    context = {"bridge": bridge, "most_bytes": limits.MAX_FILE_BYTES, "tab": "bridge-monitoring"}
    if request.method != "POST":
        return render(request, "monitoring/upload.html", context)
    scripted = not request.accepts("text/html")
    try:
        upload = _receive(request, bridge)
    except InputError as error:
        if scripted:
            return JsonResponse({"error": str(error)}, status=400)
        return render(request, "monitoring/upload.html", {**context, "error": error}, status=400)
    url = upload.get_absolute_url()
    return JsonResponse({"upload": upload.pk, "url": url}) if scripted else redirect(url)


def _receive(request: Any, bridge: Bridge) -> Upload:
    files = request.FILES.getlist("files")
    if not files:
        raise InputError(_("Choose at least one file."))
    begun = request.POST.get("upload", "")
    taken = [intake.keep(bridge, file, request.user) for file in files]
    kept = [recording for recording, _is_new in taken]
    upload = get_object_or_404(bridge.uploads, pk=begun) if begun.isdecimal() else None
    upload = upload or bridge.uploads.create()
    upload.recordings.add(*kept)
    upload.repeated += sum(not is_new and bool(each.start) for each, is_new in taken)
    upload.save()
    # A file that failed before is looked at afresh. It keeps its error until it is confirmed.
    for each in kept:
        if each.failure and not each.start:
            Recording.objects.filter(pk=each.pk).update(
                status=Recording.Status.DRAFT, fingerprint="", error=each.failure
            )
    return upload


def follow(request: Any, pk: int) -> HttpResponse:
    """Show the preview of a file that waits to be confirmed, and then progress and results."""
    upload = get_visible(Upload, request.user, pk=pk)
    bridge = upload.bridge
    recordings = upload.recordings.order_by("name", "pk")
    drafts = recordings.filter(status=Recording.Status.DRAFT)
    if first := drafts.first():
        alike = list(drafts.filter(signature=first.signature))
        return _review(request, alike, upload.get_absolute_url(), drafts.count() - len(alike))
    listed = list(recordings.select_related("job", "bridge").defer("channel_names"))
    if not listed:
        return redirect("bridge-upload", bridge.pk)
    waiting = [each for each in listed if each.state == Recording.Status.PENDING]
    done = len(listed) - len(waiting) + sum(each.job.progress for each in waiting if each.job)
    # The files that need attention come first.
    listed.sort(key=lambda each: (not each.failure, not each.warning_count))
    context = {
        "bridge": bridge,
        "upload": upload,
        "recordings": listed[:_FILES_SHOWN],
        "total": len(listed),
        "waiting": len(waiting),
        "failed": sum(bool(each.failure) for each in listed),
        "repeated": upload.repeated,
        "percent": int(100 * done / len(listed)),
        "busy": watched(request, bridge.jobs.filter(exclusive=True)),
        "tab": "bridge-monitoring",
    }
    template = "upload_progress" if request.htmx else "upload_result"
    return render(request, f"monitoring/{template}.html", context)


def reread(request: Any, pk: int) -> HttpResponse:
    """Show the preview of one recording.

    If it is not counted, the choices also apply to similar files in the same state.
    """
    recording = get_visible(Recording, request.user, pk=pk)
    group = [recording]
    if recording.status in (Recording.Status.DRAFT, Recording.Status.FAILED):
        alike = recording.bridge.recordings.filter(
            signature=recording.signature, status=recording.status, withdrawn=False
        ).filter(logger=recording.logger_id)
        same = {"options": recording.options, "passages": recording.passages}
        others = alike.exclude(pk=pk).exclude(signature=intake.UNREAD)
        group += [each for each in others if all(getattr(each, k) == v for k, v in same.items())]
    return _review(request, group, "", 0)


def _review(request: Any, group: list[Recording], next_url: str, others: int) -> HttpResponse:
    first, bridge = group[0], group[0].bridge
    require_change(request.user, first)
    if "discard" in request.POST:
        for recording in group:
            if recording.status == Recording.Status.DRAFT:
                recording.delete()
        messages.success(request, _("Discarded."))
        return redirect(next_url or reverse("bridge-monitoring", args=[bridge.pk]))
    form = ReadingForm.of(first.options, _usual_passages(first), request.POST)
    is_readable = form.is_valid()
    shown = preview(first, form.options)
    if not (shown.question or form.passages_given):
        shown.question = _missing_period(shown)
    counting = "count" in request.POST
    match = MatchForm(bridge, shown.channels, request.POST if counting else None)
    if not counting:
        match.initial.update({k: v for k, v in request.POST.items() if k in match.fields})
    elif is_readable and not (shown.question or shown.error) and match.is_valid():
        try:
            return redirect(_confirm(request, group, form, match, next_url))
        except (InputError, ValidationError) as error:
            match.add_error(None, getattr(error, "messages", str(error)))
    return render(
        request,
        "monitoring/review.html",
        {"bridge": bridge, "recording": first, "group": group, "others": others}
        | {"preview": shown, "form": form, "match": match, "tab": "bridge-monitoring"}
        | _arrange(form, shown, len(group)),
    )


def _usual_passages(recording: Recording) -> float | None:
    """Propose the number of passages that the last file of this kind represented."""
    if recording.passages or recording.status != Recording.Status.DRAFT:
        return recording.passages
    counted = recording.bridge.recordings.filter(status=Recording.Status.COUNTED)
    return counted.filter(signature=recording.signature).values_list("passages", flat=True).first()


def _missing_period(shown: Preview) -> ReadingQuestion | None:
    if not shown.lacks_period:
        return None
    message = _("Over how many seconds were these cycles counted? Or choose passages below.")
    return ReadingQuestion("period", message)


def _arrange(form: ReadingForm, shown: Preview, files: int) -> dict[str, Any]:
    """Show the fields that this file needs, and fold the others away."""
    asked = shown.question.option if shown.question else ""
    prominent = ["stands_for", "passages", "time_zone"]
    # One start for several files would lay them on top of each other.
    is_single = files == 1 and shown.files <= 1
    if is_single and shown.layout and (not shown.layout.dated or "start" in form.options):
        prominent.append("start")
    rest = [name for name in form.fields if name not in (*prominent, asked)]
    folded = [form[name] for name in rest if is_single or name != "start"]
    return {
        "question_field": form.ask(shown.question) if shown.question else None,
        "prominent": [form[name] for name in prominent if name != asked],
        "folded": folded,
        "unfold": bool(shown.error) or any(field.errors for field in folded),
    }


@transaction.atomic
def _confirm(
    request: Any, group: list[Recording], form: ReadingForm, match: MatchForm, next_url: str
) -> str:
    match.save()
    if group[0].logger:
        take_sensors(group[0].logger, [row.shown.channel.name for row in match.rows])
    intake.remember(group[0], form.options)
    for recording in group:
        intake.queue(recording, request.user, options=form.options, passages=form.passages_given)
    if next_url:
        return next_url
    upload = group[0].bridge.uploads.create()
    upload.recordings.add(*group)
    return upload.get_absolute_url()
