"""The public interface as lines of text, each a fact that a program may rely on."""

import argparse
import dataclasses
import enum
import inspect
import json
import re
from importlib import import_module

from drf_spectacular.generators import SchemaGenerator

from spanlife import cli
from tests.helpers.support import ROOT

REQUIRES = " requires "


def describe():
    return {*_python(), *_commands(), *_rest()}


def breaks(released, current):
    """What has gone, and what an old function, command or request now requires."""
    known = {line.rpartition(REQUIRES)[0] or line for line in released}
    gone = {line for line in released - current if REQUIRES not in line}
    asked = {line for line in current - released if line.rpartition(REQUIRES)[0] in known}
    return sorted(gone | asked)


def public_names():
    """By module, as the manual lists them."""
    rows = re.findall(r"^\| `([\w.]+)` \| (.*?) \|", (ROOT / "docs/python.md").read_text(), re.M)
    return {module: re.findall(r"`(\w+)`", names) for module, names in rows}


def _python():
    for module, names in public_names().items():
        for name in names:
            yield from _object(f"python {module}.{name}", getattr(import_module(module), name))


def _object(name, value):
    yield name
    if isinstance(value, enum.EnumType):
        yield from (f"{name}.{member.name} = {member.value}" for member in value)
    elif inspect.isclass(value):
        if inspect.isfunction(value.__init__):
            yield from _arguments(name, value)
        if dataclasses.is_dataclass(value):
            yield from (f"{name}.{f.name}" for f in dataclasses.fields(value) if f.name[0] != "_")
        for member in (each for each in vars(value) if each[0] != "_"):
            yield from _object(f"{name}.{member}", getattr(value, member))
    elif inspect.isfunction(inspect.unwrap(value)) or inspect.ismethod(value):
        yield from _arguments(name, value)


def _arguments(name, function):
    for place, each in enumerate(inspect.signature(function).parameters.values()):
        yield f"{name} takes {each.name}"
        if each.kind == each.POSITIONAL_OR_KEYWORD:
            yield f"{name} takes {each.name} at {place}"
        if each.default is each.empty and each.kind not in (each.VAR_KEYWORD, each.VAR_POSITIONAL):
            yield name + REQUIRES + each.name


def _commands():
    (commands,) = (a for a in cli._parser("")._actions if isinstance(a, argparse._SubParsersAction))
    for name, parser in commands.choices.items():
        yield (command := f"command {name}")
        for action in parser._actions:
            for word in action.option_strings or [action.dest]:
                yield f"{command} takes {word}"
                yield from (f"{command} takes {word} {choice}" for choice in action.choices or ())
                if action.required:
                    yield command + REQUIRES + word


def _rest():
    document = json.loads(json.dumps(SchemaGenerator().get_schema(public=True), default=str))
    for path, operations in document["paths"].items():
        for method, operation in operations.items():
            yield from _operation(f"{method.upper()} {path}", operation)
    for name, schema in document["components"]["schemas"].items():
        yield (subject := f"schema {name}")
        yield from (f"{subject} may be {choice}" for choice in schema.get("enum", ()))
        fields = schema.get("properties", {})
        yield from (f"{subject} has {field}: {_type(each)}" for field, each in fields.items())
        if name.endswith("Request"):
            yield from (subject + REQUIRES + field for field in schema.get("required", ()))


def _operation(name, operation):
    yield name
    for each in operation.get("parameters", ()):
        if each["in"] == "query":
            yield f"{name} takes ?{each['name']}"
            if each.get("required"):
                yield name + REQUIRES + each["name"]
    for kind, body in operation.get("requestBody", {}).get("content", {}).items():
        yield f"{name} takes {kind}: {_type(body['schema'])}"
    for status, answer in operation["responses"].items():
        for kind, body in answer.get("content", {}).items() if status < "300" else ():
            yield f"{name} gives {status} {kind}: {_type(body['schema'])}"


def _type(schema):
    if parts := schema.get("allOf") or schema.get("oneOf"):
        return " or ".join(map(_type, parts))
    if "items" in schema:
        return f"list of {_type(schema['items'])}"
    return schema.get("$ref", "").rpartition("/")[2] or schema.get("type", "any")
