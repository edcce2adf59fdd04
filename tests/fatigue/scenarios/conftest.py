from tests.method_samples import _without_reliability  # noqa: F401
