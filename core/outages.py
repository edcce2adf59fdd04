"""Tell an outage of the S3 file store, which may pass, from a fault of a file or a setting."""

import sys

# A timeout, too many requests, and the server's passing faults. 501 means "never".
_PASSING_STATUSES = (408, 429, 500, 502, 503, 504)
_PASSING_CODES = ("RequestTimeout", "SlowDown")
_DEEPEST_CAUSE = 10


def file_store_is_away(error: BaseException) -> bool:
    """Tell whether the error, or one of its causes, says that the S3 bucket does not answer."""
    if "botocore" not in sys.modules:  # it is optional, and only a bucket loads it
        return False
    from botocore import exceptions  # type: ignore[import-untyped]

    lost = (exceptions.ConnectionError, exceptions.HTTPClientError, exceptions.IncompleteReadError)
    cause: BaseException | None = error
    for _depth in range(_DEEPEST_CAUSE):
        if isinstance(cause, exceptions.ClientError):
            status = cause.response.get("ResponseMetadata", {}).get("HTTPStatusCode")
            code = cause.response.get("Error", {}).get("Code")
            return status in _PASSING_STATUSES or code in _PASSING_CODES
        if cause is None or isinstance(cause, lost):
            return cause is not None
        # A download that gives up keeps its reason in `last_exception`.
        cause = getattr(cause, "last_exception", None) or cause.__cause__ or cause.__context__
    return False
