"""Log lines for failed requests."""

import logging
import re
from urllib.parse import quote

from django.db.models import Model

# The secret in a link, such as one that resets a password: long, and no mere words.
_SECRET = re.compile(r"(?=[^/]*[0-9A-Z])[^/]{20,}")


class FailedRequests(logging.Filter):
    """Add the method, status and user to Django's log line, and remove secrets from its path."""

    def filter(self, record: logging.LogRecord) -> bool:
        request, status = getattr(record, "request", None), getattr(record, "status_code", None)
        if status and request is not None and hasattr(request, "path"):
            path = quote(request.path)
            # Only a user who is already loaded: the database may be what failed.
            users = (vars(request).get(name) for name in ("user", "_cached_user"))
            pk = next((user.pk for user in users if issubclass(type(user), Model)), None)
            line = f"{request.method} {_SECRET.sub('***', path)} answered {status}"
            if record.name.startswith("django.security"):
                line += f" ({record.name.rpartition('.')[2]})"
            record.msg, record.args = line + (f" to user {pk}" if pk else ""), ()
        return True
