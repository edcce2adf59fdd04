"""Every public function, class and method documents each of its parameters."""

import enum
import inspect
import re
from importlib import import_module

from tests.releases import interface


def public_callables():
    for module, names in interface.public_names().items():
        for name in names:
            value = getattr(import_module(module), name)
            if inspect.isfunction(inspect.unwrap(value)):
                yield f"{module}.{name}", value
            elif inspect.isclass(value) and not isinstance(value, enum.EnumType):
                if inspect.isfunction(value.__init__):
                    yield f"{module}.{name}", value
                for member, method in inspect.getmembers(value, inspect.isroutine):
                    if member in vars(value) and member[0] != "_" and callable(method):
                        yield f"{module}.{name}.{member}", method


def documented(function):
    section = re.search(
        r"^Parameters\n-+\n(.*?)(?=^\w+\n-+$|\Z)", inspect.getdoc(function) or "", re.M | re.S
    )
    entries = re.findall(r"^([\w*, ]+) : .+\n {4}\S", section[1], re.M) if section else []
    return {name.strip("* ") for entry in entries for name in entry.split(",")}


def test_each_parameter_is_documented_and_none_that_is_gone():
    found = dict(public_callables())
    assert {"mechanics.rainflow.count", "mechanics.curves.Curve.damage"} <= set(found)
    differences = {
        name: documented(function) ^ (set(inspect.signature(function).parameters) - {"self"})
        for name, function in found.items()
    }
    assert {name: wrong for name, wrong in differences.items() if wrong} == {}
