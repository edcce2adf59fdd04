"""Find the values of a detail's result that no engineer has confirmed yet.

An assumed value makes the figures provisional. The class can then be severe, but never Routine.
"""

from core.notices import Notice, NoticeKind, gettext_noop
from fatigue.common import assumed
from fatigue.inputs.bridge_inputs import BridgeInputs
from fatigue.inputs.detail_inputs import DetailInputs

_ASSUMED = NoticeKind(
    "detail.assumed",
    gettext_noop(
        "These values are still assumed: %(names)s. The class cannot be Routine until an engineer "
        "confirms them."
    ),
    names=assumed.in_words,
)


def of_bridge(case: BridgeInputs) -> list[str]:
    """List the assumed values that all details of the bridge share."""
    marks = {
        assumed.TRAFFIC: case.traffic and case.traffic.assumed,
        assumed.OPENED: case.bridge.opened_assumed,
    }
    return [key for key, is_assumed in marks.items() if is_assumed]


def of_detail(case: DetailInputs) -> list[str]:
    """List the detail's own assumed values, and those of its bridge."""
    return assumed.merged([case.detail.assumed, of_bridge(case.bridge_case)])


def warnings(keys: list[str]) -> list[Notice]:
    return [_ASSUMED(names=keys)] if keys else []
