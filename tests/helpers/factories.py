"""Rows with plain defaults. Pass what the test is about."""

from datetime import date
from itertools import count

from bridges.models import Bridge, Detail, Line, Member
from core.models import User

# Of one width, so that rows sort as they were made, whichever tests ran before.
_numbers = (f"{n:06}" for n in count(1))


def make_line(**fields):
    n = next(_numbers)
    return Line.objects.create(**{"code": f"L{n}", "name": f"Line {n}", **fields})


def make_bridge(**fields):
    n = next(_numbers)
    defaults = {"code": f"B{n}", "name": f"Bridge {n}", "opened": date(1970, 1, 1)}
    return Bridge.objects.create(**{**defaults, **fields})


def make_member(bridge=None, **fields):
    fields.setdefault("name", f"Member {next(_numbers)}")
    return Member.objects.create(bridge=bridge or make_bridge(), **fields)


def make_detail(bridge=None, member=None, **fields):
    defaults = {"name": f"Detail {next(_numbers)}", "curve": "en1993:71"}
    return Detail.objects.create(member=member or make_member(bridge), **{**defaults, **fields})


def make_user(role="engineer", lines=None, **fields):
    """With `lines`, even none, the user is limited to them."""
    fields.setdefault("username", f"{role}{next(_numbers)}")
    user = User.objects.create_user(role=role, limited_to_lines=lines is not None, **fields)
    user.lines.set(lines or [])
    return user
