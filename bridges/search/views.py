from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.utils.translation import gettext as _
from django.views.decorators.http import require_safe

from bridges.search.matching import LONGEST_QUERY, search


@require_safe
def search_page(request: HttpRequest) -> HttpResponse:
    """List the hits, or open the only one."""
    query = request.GET.get("q", "").strip()
    too_long = len(query) > LONGEST_QUERY
    found = search(request.user, "" if too_long else query)
    every_hit = [hit for hits in found.values() for hit in hits.results]
    if len(every_hit) == 1:
        return redirect(every_hit[0].page)
    titles = {"lines": _("Lines"), "bridges": _("Bridges"), "details": _("Details")}
    context = {
        "title": _("Search"),
        "search_query": query,
        "longest": LONGEST_QUERY if too_long else None,
        "groups": [(titles[kind], hits) for kind, hits in found.items() if hits.count],
    }
    return render(request, "search/results.html", context, status=400 if too_long else 200)
