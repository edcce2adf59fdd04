import pytest

from tests.fatigue.conftest import _without_beta  # noqa: F401


@pytest.fixture(autouse=True)
def _quick_assessments(request):
    if "work" in request.fixturenames or "page" in request.fixturenames:
        request.getfixturevalue("_without_beta")
