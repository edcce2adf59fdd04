"""A class name means one thing in the whole product, so that a search for it finds that thing."""

import ast
from collections import defaultdict

from tests.helpers.support import ROOT

PACKAGES = ("spanlife", "fatigue", "monitoring", "traffic", "bridges", "core", "mechanics")
KEPT_FOR_COMPATIBILITY = {
    # The first is a public name. The `repr` of the second is hashed into the fingerprint of each
    # stored weighing calibration, so a new name would put them all out of date.
    "Layout": {"monitoring/readers/base.py", "mechanics/weighing/passage.py"},
    # The second is a model of release 1.0.0, and backups name its table.
    "Notice": {"core/notices.py", "fatigue/planning/models.py"},
}


def repeated_class_names():
    files = defaultdict(set)
    for path in (path for package in PACKAGES for path in (ROOT / package).rglob("*.py")):
        if "migrations" not in path.parts:
            for node in ast.parse(path.read_text(encoding="utf-8")).body:
                if isinstance(node, ast.ClassDef):
                    files[node.name].add(path.relative_to(ROOT).as_posix())
    return {name: paths for name, paths in files.items() if len(paths) > 1}


def test_no_two_modules_define_a_class_of_the_same_name():
    assert repeated_class_names() == KEPT_FOR_COMPATIBILITY
