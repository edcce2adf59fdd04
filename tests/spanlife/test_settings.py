import runpy

import pytest

from core.errors import InputError
from tests.helpers.support import ROOT


def settings_with(monkeypatch, **variables):
    for name, value in variables.items():
        monkeypatch.setenv(name, value)
    return runpy.run_path(str(ROOT / "spanlife/settings.py"))


@pytest.mark.parametrize(
    ("name", "value"),
    [
        ("SPANLIFE_HORIZON_YEARS", "0"),
        ("SPANLIFE_HORIZON_YEARS", "long"),
        ("SPANLIFE_LOST_AFTER", "nan"),
        ("SPANLIFE_HTTPS", "enabled"),
        ("SPANLIFE_API_RATE", "600"),
        ("SPANLIFE_LOG_LEVEL", "loud"),
        ("SPANLIFE_LANGUAGE", "de"),
        ("SPANLIFE_URL", "bridges.example.org"),
        ("SPANLIFE_DATA", f"{__file__}/data"),
        ("DATABASE_URL", "mysql://127.0.0.1/spanlife"),
    ],
)
def test_a_wrong_variable_is_named(name, value, monkeypatch):
    with pytest.raises(InputError, match=name):
        settings_with(monkeypatch, **{name: value})


def test_case_spaces_and_empty_values_are_forgiven(monkeypatch):
    read = settings_with(
        monkeypatch,
        SPANLIFE_HOSTS="a.example, b.example",
        SPANLIFE_LANGUAGE="pt-BR",
        SPANLIFE_HTTPS="True",
        SPANLIFE_HORIZON_YEARS="",
    )
    assert read["ALLOWED_HOSTS"] == ["a.example", "b.example"]
    assert (read["LANGUAGE_CODE"], read["SPANLIFE_HORIZON_YEARS"]) == ("pt-br", 200)
    assert read["SESSION_COOKIE_SECURE"]
