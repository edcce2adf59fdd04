"""Rules on the layout of the code that import-linter cannot state."""

from graphlib import CycleError, TopologicalSorter
from pathlib import Path

import grimp
import pytest

PACKAGES = ("spanlife", "fatigue", "monitoring", "traffic", "bridges", "core", "mechanics")
ROOT = Path(__file__).parents[2]


def circle_in(*packages):
    """Imports inside functions and imports for typing count too."""
    graph = grimp.build_graph(*packages, cache_dir=None)
    imports = {name: graph.find_modules_directly_imported_by(name) for name in graph.modules}
    try:
        TopologicalSorter({name: used - {name} for name, used in imports.items()}).prepare()
    except CycleError as error:
        return error.args[1]
    return []


def test_no_modules_import_each_other_in_a_circle():
    assert circle_in(*PACKAGES) == []


def test_a_circle_is_found_behind_typing_and_late_imports(tmp_path, monkeypatch):
    package = tmp_path / "circular"
    package.mkdir()
    (package / "__init__.py").touch()
    (package / "a.py").write_text("def late():\n    import circular.b\n")
    (package / "b.py").write_text(
        "from typing import TYPE_CHECKING\nif TYPE_CHECKING:\n    import circular.a\n"
    )
    monkeypatch.syspath_prepend(tmp_path)
    assert set(circle_in("circular")) == {"circular.a", "circular.b"}


@pytest.mark.parametrize("package", ["fatigue", "monitoring"])
def test_at_most_twelve_modules_lie_outside_the_folders(package):
    loose = sorted(path.name for path in (ROOT / package).glob("*.py"))
    assert 0 < len(loose) <= 12, loose
