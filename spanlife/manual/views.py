"""The manual's pages. They hold no user's data, and one who cannot sign in needs them too."""

from django.contrib.auth.decorators import login_not_required
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import render
from django.utils.translation import get_language
from django.views.decorators.cache import cache_control
from django.views.decorators.http import require_safe

from spanlife.manual.contents import contents
from spanlife.manual.files import IMAGE_TYPES, PORTUGUESE, manual_files, translation_of
from spanlife.manual.rendering import render_page


@login_not_required
@require_safe
def page(request: HttpRequest, topic: str = "index") -> HttpResponse:
    """Show a page in the reader's language, or in English if the address has `?original`."""
    asked = name = f"{topic}.md"
    if asked not in manual_files():
        raise Http404
    in_portuguese = get_language() == "pt-br"
    translation = translation_of(asked)
    if in_portuguese and translation and "original" not in request.GET:
        name = translation
    is_translation = name.startswith(PORTUGUESE)
    context = {
        "page": render_page(name, in_portuguese),
        "page_language": "pt-br" if is_translation else "en",
        "only_in_english": in_portuguese and not (translation or is_translation),
        "sections": contents(in_portuguese),
        "current": asked,
    }
    return render(request, "manual/page.html", context)


@login_not_required
@require_safe
@cache_control(max_age=3600)
def image(request: HttpRequest, picture: str) -> HttpResponse:
    file = manual_files().get(f"images/{picture}")
    if file is None or file.suffix not in IMAGE_TYPES:
        raise Http404
    return HttpResponse(file.read_bytes(), content_type=IMAGE_TYPES[file.suffix])
