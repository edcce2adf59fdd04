"""A program written for any release must keep working."""

import doctest
from importlib import import_module
from pathlib import Path

import mechanics
from tests.helpers.support import ROOT
from tests.releases import interface


def test_every_releases_interface_still_holds():
    releases, current = sorted(Path(__file__).parent.glob("*.txt")), interface.describe()
    assert releases
    for release in releases:
        assert interface.breaks(set(release.read_text().splitlines()), current) == [], release.stem


def test_a_removal_and_a_new_requirement_are_breaks_and_an_addition_is_not():
    released = {"f", "f takes a", "f takes b", "f requires a"}
    current = {"f", "f takes a", "f takes c", "f requires c", "g", "g takes a", "g requires a"}
    assert interface.breaks(released, current) == ["f requires c", "f takes b"]


def test_the_public_modules_export_what_the_manual_lists():
    for module, names in interface.public_names().items():
        assert sorted(import_module(module).__all__) == sorted(names), module
    numerics = [name for name in interface.public_names() if name.startswith("mechanics.")]
    assert [f"mechanics.{name}" for name in mechanics.__all__] == sorted(numerics)


def test_the_manuals_examples_give_their_closed_forms():
    result = doctest.testfile(str(ROOT / "docs/python.md"), module_relative=False, encoding="utf-8")
    assert result.attempted
    assert not result.failed
