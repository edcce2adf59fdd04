"""Declare a kind of job with `@job`, and find one by its name."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cache
from importlib import import_module
from importlib.util import find_spec
from typing import Any

from django.apps import apps
from django.conf import settings
from django_stubs_ext import StrOrPromise

from core.jobs.broker import LONG, SHORT, STUDIES


@dataclass(frozen=True)
class JobKind:
    function: Callable[..., Any]
    title: StrOrPromise
    queue: str
    exclusive: bool
    background: bool


def job(
    title: StrOrPromise,
    *,
    long: bool = False,
    study: bool = False,
    exclusive: bool = False,
    background: bool = False,
) -> Callable[[Callable[..., Any]], JobKind]:
    """Declare a function in an app's `jobs.py` as a job.

    A bridge's exclusive jobs run one at a time.

    A long job cannot hold up assessments, and a study cannot hold up long jobs such as uploads.
    A study starts after the jobs that users asked for before it on the same bridge.
    A background kind waits for the others, unless a user has asked for the job.
    """
    if study and exclusive:
        raise ValueError("An exclusive study would hold up the uploads of its bridge.")
    queue = STUDIES if study else LONG if long else SHORT
    return lambda function: JobKind(function, title, queue, exclusive, background)


def find(kind: str) -> JobKind:
    label, name = kind.split(".")
    found = getattr(import_module(f"{apps.get_app_config(label).name}.jobs"), name)
    if not isinstance(found, JobKind):
        raise LookupError(f"{kind} is not a kind of job")
    return found


@cache
def app_functions(name: str) -> list[Callable[..., Any]]:
    """List the function of this name from each app's `jobs.py`, in the order of the apps."""
    names = (f"{app}.jobs" for app in settings.SPANLIFE_APPS)
    modules = (import_module(each) for each in names if find_spec(each))
    return [getattr(module, name) for module in modules if hasattr(module, name)]
