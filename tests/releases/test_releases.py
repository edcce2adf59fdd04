"""What each release stored, as a backup, must open in this one and give the answers it gave."""

import json
from pathlib import Path

import pytest

from tests import deployment

pytestmark = pytest.mark.deployment

_BACKUPS = sorted(Path(__file__).parent.glob("*.zip"))
# These follow the calendar, the software's version or the server's address.
_PASSING = {
    *("stale", "stale_because", "beta_stale", "overdue", "class_change"),
    *("url", "file", "thumbnail", "display", "original"),
}


def differences(then, now, path):
    """A later release may add fields, but not drop or change one."""
    if isinstance(then, dict) and isinstance(now, dict):
        for key in then.keys() - _PASSING:
            yield from differences(then[key], now.get(key, "absent"), f"{path}.{key}")
    elif isinstance(then, list) and isinstance(now, list) and len(then) == len(now):
        for position, pair in enumerate(zip(then, now, strict=True)):
            yield from differences(*pair, f"{path}[{position}]")
    elif then != now:
        yield f"{path}: {then!r} became {now!r}"


@pytest.mark.parametrize("backup", _BACKUPS, ids=lambda path: path.stem)
def test_a_releases_backup_opens_whole(backup, tmp_path):
    answers = json.loads(backup.with_suffix(".json").read_text())
    with deployment.embedded(tmp_path) as site:
        site.run("restore", backup)
        site.serve("--no-workers")
        changed = [d for path, a in answers.items() for d in differences(a, site.api(path), path)]
        assert changed == []

        # The kept file is still there, and can still be read.
        (recording,) = answers["recordings/"]["results"]
        assert site.api(f"recordings/{recording['id']}/preview/")
