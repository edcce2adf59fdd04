"""Decide which inspections examined a detail closely."""

from bridges.inspections.models import Inspection


def is_close(inspection: Inspection, detail_id: int) -> bool:
    """Tell whether an inspection was close.

    A visual one is close only if it has a finding at the detail. Any other method is always close.
    """
    noted = (finding.detail_id for finding in inspection.findings.all())
    return inspection.method != Inspection.Method.VISUAL or detail_id in noted
