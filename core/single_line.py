"""Keep codes and names to one line of text, so that they survive an input field and an export."""

import re

from django.core.exceptions import ValidationError
from django.utils.translation import gettext as _

# Control characters other than the tab, and Unicode's own line ends.
_BREAKS = re.compile(r"[\x00-\x08\x0a-\x1f\x7f\x85\u2028\u2029]")


def validate_single_line(text: str) -> None:
    if _BREAKS.search(text):
        raise ValidationError(
            _("Write this on one line, without line breaks or control characters."), "single_line"
        )
