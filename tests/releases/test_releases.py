"""What each release stored, as a backup, must open in this one and give the answers it gave."""

import json
import sqlite3
from contextlib import closing
from pathlib import Path

import pytest

from tests.helpers import deployment
from tests.helpers.services import wait_until

pytestmark = pytest.mark.deployment

_BACKUPS = sorted(Path(__file__).parent.glob("*.zip"))
# These follow the calendar, the software's version or the server's address.
_PASSING = {
    *("stale", "stale_because", "beta_stale", "overdue", "class_change"),
    *("url", "file", "thumbnail", "display", "original"),
}
# By release: the answers that may differ before anything is computed again, and what they may be.
_MAY_DIFFER = {
    "1.0.0": {
        # A solution holds only for its release, and 1.1.0 corrects the local axes of leaning posts.
        # The workers solve it again: see the next test.
        "structural-models/.results[0].status: 'solved' became 'stale'",
    },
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
        assert set(changed) == _MAY_DIFFER.get(backup.stem, set())

        # The kept file is still there, and can still be read.
        (recording,) = answers["recordings/"]["results"]
        assert site.api(f"recordings/{recording['id']}/preview/")


def test_after_an_upgrade_approvals_stand_and_a_milder_class_holds_its_date(tmp_path):
    backup = Path(__file__).with_name("1.0.0.zip")
    answers = json.loads(backup.with_suffix(".json").read_text())
    (before,) = answers["bridges/"]["results"]
    with deployment.embedded(tmp_path) as site:
        site.run("restore", backup)
        # The backup's bridge is `inspect_yearly` by its crack, under both rules. Without the crack,
        # and with no trace of a change, it is a bridge that only 1.0.0 gave that class.
        database = tmp_path / "data" / "spanlife.sqlite3"
        with closing(sqlite3.connect(database)) as connection, connection:
            connection.execute(
                "UPDATE inspections_finding SET kind = 'clear', crack_id = NULL, length = NULL"
            )
            connection.execute("UPDATE planning_bridgeinterval SET months = 240")
        site.serve()

        def renewed_plan():
            report = site.fresh_report(before["id"])
            return not report["next_inspection"]["stale"] and report["next_inspection"]

        plan = wait_until(renewed_plan, what="the new date")
        assert (plan["reason"], plan["due"]) == ("held", before["next_inspection"]["due"])
        models = "structural-models/"
        wait_until(
            lambda: site.api(models)["results"][0]["status"] == "solved", what="the new solution"
        )
        (review,) = site.api("class-reviews/")["results"]
        assert (review["cause"], review["previous_class"]) == ("upgrade", "inspect_yearly")
        signed = "assessments/1/report/"
        assert list(differences(answers[signed], site.api(signed), signed)) == []

        site.api(f"class-reviews/{review['id']}/accept/", {"note": "The new rule is right."})
        assert wait_until(renewed_plan, what="the accepted date")["due"] > plan["due"]
