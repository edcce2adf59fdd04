import pytest


@pytest.fixture(autouse=True)
def _no_test_here_reads_beta(_without_beta):
    pass
