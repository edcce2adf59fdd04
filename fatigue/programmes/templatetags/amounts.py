"""Template filters for amounts of money."""

from django import template

from fatigue.programmes import action_costs, reading
from fatigue.programmes.models import PriceList

register = template.Library()
register.filter("money", reading.money)
register.filter("estimate", reading.estimate)
register.filter("has_example_cost", action_costs.is_example)
register.simple_tag(lambda: PriceList.current(), name="price_list")
