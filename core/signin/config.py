"""The configuration of the OpenID Connect provider. The settings import this module."""

from collections.abc import Collection
from dataclasses import dataclass

# The name of the one provider in django-allauth's tables.
PROVIDER_ID = "oidc"
# From the fewest rights to the most.
ROLES = ("viewer", "engineer", "admin")


@dataclass(frozen=True)
class Grant:
    """The role that a group gives, on the lines with these codes, or on all lines for None."""

    group: str
    role: str
    lines: frozenset[str] | None


@dataclass(frozen=True)
class SingleSignOn:
    name: str
    groups_claim: str
    grants: tuple[Grant, ...]
    session_hours: float
    idle_days: float

    def access(self, groups: Collection[str]) -> tuple[str, frozenset[str] | None] | None:
        """Return the role and the line codes of a member of `groups`, or None if none is mapped.

        A user has one role. It is the highest, and only the groups that give it add lines:
        a viewer of all lines who is an engineer of one must not become an engineer of all.
        """
        held = [grant for grant in self.grants if grant.group in groups]
        if not held:
            return None
        role = max((grant.role for grant in held), key=ROLES.index)
        lines: set[str] = set()
        for grant in held:
            if grant.role == role:
                if grant.lines is None:
                    return role, None
                lines |= grant.lines
        return role, frozenset(lines)


def read_grants(text: str) -> tuple[Grant, ...]:
    """Read `GROUP=ROLE` and `GROUP=ROLE:LINE,LINE` entries, which semicolons separate."""
    entries = [entry.strip() for entry in text.split(";") if entry.strip()]
    if not entries:
        raise ValueError("It names no group, so nobody could sign in.")
    return tuple(map(_read_grant, entries))


def _read_grant(entry: str) -> Grant:
    # The name of a directory's group may itself hold “=”, “:” and commas.
    group, _, rights = entry.rpartition("=")
    role, limited, codes = (part.strip() for part in rights.partition(":"))
    lines = frozenset(code.strip() for code in codes.split(",") if code.strip())
    if not group.strip():
        raise ValueError(f"“{entry}” must be written as GROUP=ROLE or GROUP=ROLE:LINE,LINE.")
    if role not in ROLES:
        raise ValueError(f"The role in “{entry}” must be one of {', '.join(ROLES)}.")
    if limited and not lines:
        raise ValueError(f"“{entry}” names no line. Leave out the colon to give all lines.")
    return Grant(group.strip(), role, lines if limited else None)
