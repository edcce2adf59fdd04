import pytest


@pytest.fixture
def _without_beta(monkeypatch):
    """Spares the reliability job, which takes longer than the assessment that it follows."""
    monkeypatch.setattr("fatigue.reliability.jobs.queue_if_due", lambda *arguments: None)
