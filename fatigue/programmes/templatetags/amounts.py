"""Template filters for amounts of money."""

from django import template

from fatigue.programmes import reading

register = template.Library()
register.filter("money", reading.money)
register.filter("estimate", reading.estimate)
