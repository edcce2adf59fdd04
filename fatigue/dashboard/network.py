"""The pages that list bridges: the whole network, and one line."""

from collections.abc import Iterable
from typing import Any

from django.core.exceptions import BadRequest
from django.core.paginator import Paginator
from django.db.models import Count, F, Q, QuerySet
from django.http import HttpResponse, QueryDict
from django.shortcuts import render
from django_htmx.http import HttpResponseClientRefresh

from bridges.exchange.exporting import export_response
from bridges.inputs import ASSESS
from bridges.models import Bridge, Line
from core.errors import InputError
from core.models import Job
from core.paging import KeysFirstPaginator
from core.scoping import get_visible, visible
from fatigue.common.classes import Class
from fatigue.filters import NetworkFilter, with_class, with_results
from fatigue.maps.views import allowing_tiles
from fatigue.planning import attention
from fatigue.screening import jobs as screening_jobs
from fatigue.screening import ranking
from fatigue.screening.models import Band

_PAGE_SIZE = 50
_RANGES = [f"{name}_{end}" for name in ("span", "year", "traffic") for end in ("min", "max")]
_INVENTORY_COLUMNS = ("longest_span", "opened", "traffic", "band", "rank")
_NEWS = ("overdue", "to_review", "safe_short_life", *attention.CHANGES)


def network(request: Any) -> HttpResponse:
    page = render(request, "fatigue/network.html", _listing(request, request.GET))
    return allowing_tiles(request, page)


def line_page(request: Any, pk: int) -> HttpResponse:
    line = get_visible(Line, request.user, pk=pk)
    query = request.GET.copy()
    query["line"] = str(line.pk)
    page = render(request, "fatigue/line.html", {**_listing(request, query), "line": line})
    return allowing_tiles(request, page)


def export(request: Any) -> HttpResponse:
    """Download the inventory of the bridges that the list shows."""
    chosen, bridges = _filtered(request, request.GET)
    if not chosen.is_valid():
        raise BadRequest(chosen.errors.as_text())
    try:
        return export_response(bridges, request.GET.get("format", "csv"))
    except InputError as error:
        raise BadRequest(str(error)) from None


def line_list(request: Any) -> HttpResponse:
    def count(*classes: Class) -> Count:
        return Count("bridges", filter=Q(bridges__assessment__inspection_class__in=classes))

    lines = visible(Line, request.user).annotate(
        bridge_count=Count("bridges"),
        to_inspect=count(Class.INSPECT_YEARLY, Class.INSPECT_3_YEARLY),
        careful=count(Class.CAREFUL_INSPECTION),
        safe=count(Class.SAFE),
        unknown=F("bridge_count") - F("to_inspect") - F("careful") - F("safe"),
    )
    page = Paginator(lines.order_by("name", "pk"), 100).get_page(request.GET.get("page"))
    return render(request, "fatigue/line_list.html", {"page_obj": page, "new_line": Line()})


def pending_panel(request: Any) -> HttpResponse:
    """Answer the polling while assessments run, and reload the page when they are done."""
    line = request.GET.get("line", "")
    context = _pending(request, int(line) if line.isdecimal() and len(line) <= 18 else None)
    if context["pending"]:
        return render(request, "fatigue/pending.html", context)
    return HttpResponseClientRefresh()


def _filtered(request: Any, query: QueryDict) -> tuple[NetworkFilter, QuerySet[Bridge]]:
    bridges = with_results(visible(Bridge, request.user))
    chosen = NetworkFilter(query, bridges, request=request)
    return chosen, chosen.qs if chosen.is_valid() else bridges.none()


def _pending(request: Any, line: int | None) -> dict[str, Any]:
    """Find the assessments that a page waits for.

    The daily renewal takes hours and changes little, so it is left out.
    """
    jobs = visible(Job, request.user).filter(status__in=Job.UNFINISHED, exclusive=True)
    renewals = Q(kind=ASSESS, bridge__assessment__revision=F("bridge__revision"))
    jobs = jobs.filter(~renewals | Q(bridge__assessment=None))
    if line:
        jobs = jobs.filter(bridge__line=line)
    pending = jobs.values("bridge").distinct().count()
    if not pending and screening_jobs.is_under_way():
        unscreened = visible(Bridge, request.user).exclude(screening__revision=F("revision"))
        pending = (unscreened.filter(line=line) if line else unscreened).count()
    return {"pending": pending, "pending_line": line}


def _listing(request: Any, query: QueryDict) -> dict[str, Any]:
    chosen, bridges = _filtered(request, query)
    given = chosen.form.cleaned_data
    # Before the results are read, or a job that ends between the two would not reload the page.
    pending = _pending(request, given["line"].pk if given.get("line") else None)
    # One pass over the bridges gives every count on the page.
    counted = chosen.narrow(
        with_class(visible(Bridge, request.user)), but=("inspection_class", "attention", "ordering")
    )
    listed = attention.condition(given["attention"]) if given.get("attention") else None
    by_class: Any = counted.order_by().values(name_of_class=F("found"))
    totals = {
        "cracked": Count("pk", filter=Q(assessment__cracked=True)),
        "ranked": Count("screening__sort_key"),
        "high": Count("screening__sort_key", filter=Q(screening__band=Band.HIGH)),
        **attention.totals(*_NEWS),
    }
    rows = list(by_class.annotate(listed=Count("pk", filter=listed), **totals))
    counts = {row["name_of_class"]: row["listed"] for row in rows}
    total, of_class = sum(counts.values()), given.get("inspection_class")
    pages = KeysFirstPaginator(bridges, _PAGE_SIZE, counts.get(of_class, 0) if of_class else total)
    page = pages.get_page(query.get("page"))
    ranking.add_ranks(page)
    sorted_by = query.get("ordering", "").lstrip("-")
    has_range = any(query.get(name) for name in _RANGES)
    asks_for_inventory = has_range or sorted_by in _INVENTORY_COLUMNS
    shown = query.get("columns") or ("inventory" if asks_for_inventory else _columns_for(page))
    return {
        "shows_inventory": shown == "inventory",
        "ranges": [chosen.form[name] for name in _RANGES],
        "has_range": has_range,
        "attention": {name: sum(row[name] for row in rows) for name in totals},
        "extra_column": sorted_by,
        "filter": chosen,
        "query": query.urlencode(),
        "page_obj": page,
        "classes": [(found, counts.get(found, 0)) for found in Class],
        "total": total,
        "has_bridges": bool(rows) or any(request.GET.values()),
        **pending,
    }


def _columns_for(bridges: Iterable[Bridge]) -> str:
    """Choose the inventory's columns where the page has ranks, and no results to show."""
    rows = [
        (getattr(each, "assessment", None), getattr(each, "screening", None)) for each in bridges
    ]
    has_results = any(result and result.detail_count for result, _screening in rows)
    has_ranks = any(screening and screening.rank for _result, screening in rows)
    return "inventory" if has_ranks and not has_results else "results"
