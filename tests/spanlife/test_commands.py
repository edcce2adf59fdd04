import json
import os
import subprocess
import sys

import pytest

from bridges.models import Bridge
from core.models import Token, User
from spanlife import verify
from spanlife.cli import main
from spanlife.verify.case import ReferenceCase
from tests.helpers.factories import make_user


def test_every_reference_case_agrees_and_no_data_of_the_user_is_touched(tmp_path):
    theirs = {
        "SPANLIFE_DATA": str(tmp_path / "data"),
        "DATABASE_URL": f"sqlite:///{(tmp_path / 'theirs.sqlite3').as_posix()}",
    }
    command = [sys.executable, "-m", "spanlife", "verify", "--json"]
    done = subprocess.run(command, env=os.environ | theirs, capture_output=True, check=False)
    cases = json.loads(done.stdout)["cases"]
    assert [case for case in cases if not case["passed"]] == []
    assert done.returncode == 0
    names = [case["id"] for case in cases]
    assert "astm-rainflow" in names
    assert len(set(names)) == len(names)
    assert not list(tmp_path.iterdir())


@pytest.mark.parametrize(
    ("name", "fault", "value"),
    [
        ("last-year-class", "mechanics.verdict.SHORT_LIFE", 0),
        ("young-rivets-used", "mechanics.life.Life.index_counts", False),
        ("unknown-past-class", "mechanics.life.MOST_UNCOVERED", 1),
    ],
)
def test_whole_assessments_notice_a_fault_and_leave_no_rows(db, monkeypatch, name, fault, value):
    (case,) = (case for case in verify.all_cases() if case.id == name)
    assert verify.check(case).passed
    monkeypatch.setattr(fault, value)
    assert not verify.check(case).passed
    assert not Bridge.objects.exists()


@pytest.mark.parametrize("compute", [lambda: 1.02, lambda: float("nan"), lambda: 1 / 0])
def test_a_case_that_disagrees_fails_the_command(compute, monkeypatch, capsys):
    monkeypatch.setattr(
        verify, "all_cases", lambda: [ReferenceCase("trial", 1.0, 0.01, "test", compute)]
    )
    assert main(["verify"]) == 1
    assert "FAILED" in capsys.readouterr().out


def test_a_token_is_the_last_line_and_a_user_keeps_their_role(db, capsys):
    make_user("viewer", username="operator")
    assert main(["token", "operator"]) == 0
    secret = capsys.readouterr().out.splitlines()[-1]
    assert Token.objects.get(digest=Token.hash(secret)).user.role == "viewer"
    main(["token", "new", "--role", "admin"])
    assert User.objects.get(username="new").role == "admin"


def test_a_bad_user_name_is_an_error_without_a_traceback(db, capsys):
    assert main(["token", "two words"]) == 1
    assert "valid username" in capsys.readouterr().err


def test_a_lost_password_is_replaced(db, capsys):
    user = make_user("admin")
    main(["password", user.username])
    user.refresh_from_db()
    assert user.check_password(capsys.readouterr().out.splitlines()[-1])
