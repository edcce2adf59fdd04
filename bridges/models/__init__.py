"""The inventory: line → bridge → member → detail, with repairs and users' own S-N curves."""

from bridges.models._details import Assumed, CustomCurve, Detail, all_curves, find_curve, in_order
from bridges.models._inventory import Bridge, Line, Member, validate_country, validate_service_date
from bridges.models._repairs import Repair

__all__ = [
    "Assumed",
    "Bridge",
    "CustomCurve",
    "Detail",
    "Line",
    "Member",
    "Repair",
    "all_curves",
    "find_curve",
    "in_order",
    "validate_country",
    "validate_service_date",
]
