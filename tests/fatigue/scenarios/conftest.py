from tests.helpers.method_samples import _without_reliability  # noqa: F401
