"""The work that a manager has fixed or forbidden in a programme.

A choice is a dictionary with `rule`, `kind`, `bridge`, `member` and `year`. Assessing has no
member. Forbidding without a member covers the bridge, and without a year covers all years.
"""

from typing import Any

from django.utils.translation import gettext as _

from bridges.models import Member
from core.errors import InputError
from fatigue.programmes.models import ChoiceRule, Programme, WorkKind

Choice = dict[str, Any]

_ONCE = ({WorkKind.STRENGTHEN, WorkKind.REPLACE}, {WorkKind.MONITOR}, {WorkKind.ASSESS})
KINDS = [(kind.value, kind.label) for kind in WorkKind if kind != WorkKind.REPAIR_CRACK]


def check(programme: Programme, choice: Choice) -> None:
    """Raise InputError unless the choice names work that this programme could hold."""
    if not programme.bridges.filter(pk=choice["bridge"]).exists():
        raise InputError(_("This bridge is not in the programme."))
    member, is_assessment = choice["member"], choice["kind"] == WorkKind.ASSESS
    if member and not Member.objects.filter(pk=member, bridge=choice["bridge"]).exists():
        raise InputError(_("This member is not on the bridge."))
    if member and is_assessment:
        raise InputError(_("A bridge is assessed as a whole, so give no member."))
    if choice["year"] is not None and choice["year"] not in programme.calendar:
        raise InputError(_("The year is outside the programme."))
    if choice["rule"] == ChoiceRule.FIX and not (choice["year"] and (member or is_assessment)):
        raise InputError(_("To fix work, give its member and its year."))


def contradict(one: Choice, other: Choice) -> bool:
    """Tell whether two choices cannot both hold."""
    if one["rule"] != other["rule"]:
        fixed, forbidden = (one, other) if one["rule"] == ChoiceRule.FIX else (other, one)
        return forbids(forbidden, fixed)
    is_same_place = (one["bridge"], one["member"]) == (other["bridge"], other["member"])
    is_once_only = any({one["kind"], other["kind"]} <= kinds for kinds in _ONCE)
    return one["rule"] == ChoiceRule.FIX and one != other and is_same_place and is_once_only


def forbids(choice: Choice, work: Choice) -> bool:
    """Tell whether a choice forbids the work with this `kind`, `bridge`, `member` and `year`."""
    is_covered = all(
        choice[key] in (None, work[key]) for key in ("kind", "bridge", "member", "year")
    )
    return choice["rule"] == ChoiceRule.FORBID and is_covered


def with_choice(choices: list[Choice], new: Choice) -> list[Choice]:
    """Add a choice in place of the earlier ones that it repeats or contradicts."""
    return [*(each for each in choices if each != new and not contradict(each, new)), new]
