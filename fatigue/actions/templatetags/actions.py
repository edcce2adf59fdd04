"""Template filters for actions."""

from django import template
from django.db.models import QuerySet
from django.utils import timezone

from bridges.models import Bridge
from fatigue.actions.models import Action, to_do

register = template.Library()


@register.filter
def actions_to_do(bridge: Bridge) -> QuerySet[Action]:
    actions = Action.objects.filter(to_do(timezone.now().date()), bridge=bridge)
    return actions.select_related("member", "detail", "assignee")
