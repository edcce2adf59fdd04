"""Put a number of years into words."""

from django.utils.translation import ngettext


def duration(years: float) -> str:
    """Format a time ahead in whole years, months or days, rounded down."""
    if years >= 2:
        return ngettext("%d year", "%d years", int(years)) % years
    if (months := int(12 * years)) >= 2:
        return ngettext("%d month", "%d months", months) % months
    days = max(int(365 * years), 1)
    return ngettext("%d day", "%d days", days) % days
