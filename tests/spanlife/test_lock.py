"""The lock agrees with the requirements. Its first lines give the command that renews it."""

import runpy
import subprocess
import sys
import venv
from importlib import metadata

import pytest
from packaging.requirements import Requirement
from packaging.utils import canonicalize_name

from tests.helpers.support import ROOT


def read(name):
    lines = (line.partition("#")[0].strip() for line in (ROOT / name).read_text().splitlines())
    return [Requirement(line) for line in lines if line]


WANTED = [each for path in ROOT.glob("requirements*.txt") for each in read(path.name)]
SYSTEMS = {"linux": "Linux", "darwin": "Darwin", "win32": "Windows"}


def pins(environment=None):
    return {
        canonicalize_name(pin.name): str(pin.specifier).removeprefix("==")
        for pin in read("requirements.lock")
        if not pin.marker or pin.marker.evaluate(environment)
    }


def is_met(requirement, pinned):
    version = pinned.get(canonicalize_name(requirement.name))
    return version is not None and requirement.specifier.contains(version, prereleases=True)


@pytest.mark.parametrize("system", SYSTEMS)
@pytest.mark.parametrize("python", ["3.11", "3.12", "3.13"])
def test_every_requirement_is_pinned_within_its_range(python, system):
    environment = {"python_version": python, "python_full_version": f"{python}.0"}
    environment |= {"sys_platform": system, "platform_system": SYSTEMS[system]}
    wanted = [each for each in WANTED if not each.marker or each.marker.evaluate(environment)]
    pinned = pins(environment)
    assert [str(each) for each in wanted if not is_met(each, pinned)] == []


def test_what_the_pinned_packages_need_is_pinned_too():
    pinned, waiting, seen = pins(), [(each, "") for each in WANTED], set()
    while waiting:
        wanted, asked_with = waiting.pop()
        if wanted.marker and not wanted.marker.evaluate({"extra": asked_with}):
            continue
        assert is_met(wanted, pinned), wanted
        name = canonicalize_name(wanted.name)
        extras = {(name, extra) for extra in ("", *wanted.extras)} - seen
        seen |= extras
        if extras and (installed := metadata.distribution(name)).version == pinned[name]:
            needs = [Requirement(text) for text in installed.requires or ()]
            waiting += [(need, extra) for need in needs for _name, extra in extras]


def test_the_lock_has_exact_versions_and_names_no_registry():
    assert "://" not in (ROOT / "requirements.lock").read_text()
    assert all([s.operator for s in pin.specifier] == ["=="] for pin in read("requirements.lock"))


@pytest.mark.parametrize(("python", "locked"), [((3, 11), True), ((3, 13), True), ((3, 14), False)])
def test_the_launcher_installs_from_the_lock(monkeypatch, tmp_path, python, locked):
    install, commands = runpy.run_path(str(ROOT / "run.py"))["install"], []
    install.__globals__.update(VENV=tmp_path, PYTHON=tmp_path / "python")
    with monkeypatch.context() as patch:
        patch.setattr(venv, "create", lambda *_arguments, **_options: None)
        patch.setattr(subprocess, "call", lambda command, **_options: commands.append(command))
        patch.setattr(sys, "version_info", python)
        install(development=False)
    assert (commands[-1][-2:] == ["--constraint", "requirements.lock"]) == locked


def test_the_image_installs_from_the_lock():
    installs = (ROOT / "Dockerfile").read_text().split("pip install")[1:]
    assert "--constraint /src/requirements.lock" in installs[0]
    assert all("--no-deps" in later for later in installs[1:])
