"""Makes this release's fixture, once: `python run.py test tests/releases/make_fixture.py`."""

import json
from pathlib import Path

import pytest

from core.version import VERSION
from fatigue.models import Approval
from spanlife.backup.saving import save
from tests.helpers import whole_line
from tests.helpers.factories import make_user
from tests.releases import interface

_LISTS = (
    *("lines", "bridges", "members", "details", "repairs", "custom-curves", "yearly-spectra"),
    *("sensors", "recordings", "exclusions", "traffic-periods", "custom-trains", "stress-models"),
    *("train-spectra", "structural-models", "inspections", "findings", "photographs"),
    *("concrete-sections", "corrosion", "crack-models", "wim-data-sets", "scenarios"),
)


@pytest.mark.django_db(transaction=True)
def test_make_the_fixture(api_for, tmp_path):
    backup = Path(__file__).with_name(f"{VERSION}.zip")
    assert not backup.exists(), "a release's fixture is never made again"
    administrator = make_user("admin")
    api = api_for(administrator)
    whole_line.build(administrator, api, tmp_path)
    approved = Approval.objects.get().assessment_id
    paths = [*(f"{name}/" for name in _LISTS), f"assessments/{approved}/report/"]
    answers = {path: api.get(f"/api/v1/{path}").json() for path in paths}
    assert [path for path, answer in answers.items() if "error" in answer] == []
    backup.with_suffix(".json").write_text(json.dumps(answers, separators=(",", ":")) + "\n")
    backup.with_suffix(".txt").write_text("\n".join(sorted(interface.describe())) + "\n")
    assert save(backup) == []
