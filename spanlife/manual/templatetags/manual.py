from django import template

from spanlife.manual.files import CONTENTS, address
from spanlife.manual.topics import topic_of

register = template.Library()


@register.simple_tag(takes_context=True)
def help_address(context: template.Context) -> str:
    """Return the address of this page's topic. An error page may have no route, or no request."""
    route = getattr(context.get("request"), "resolver_match", None)
    return address((route and topic_of(route.view_name)) or CONTENTS)
