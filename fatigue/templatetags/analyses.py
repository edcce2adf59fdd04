"""Give templates the list of analyses, for the tabs of a detail."""

from django import template

from fatigue.presentation.analyses import ANALYSES, DetailAnalysis

register = template.Library()


@register.simple_tag
def detail_analyses() -> list[DetailAnalysis]:
    return ANALYSES
