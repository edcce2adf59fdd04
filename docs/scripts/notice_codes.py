"""Write the table of codes in docs/reference/notices.md from the declared kinds of notice."""

import os
import re
import sys
from importlib import import_module
from pathlib import Path

import django

from core.notices import KINDS, LOADERS

ROOT = Path(__file__).parents[2]
PAGE = ROOT / "docs" / "reference" / "notices.md"
# Their warnings are shown at once, so a process that only reads stored ones does not need them.
NEVER_STORED = (
    "monitoring.counting.without_database",
    "fatigue.computed.comparison",
    "fatigue.methods.comparison",
)
HEADING = "| code | severity | text |\n|---|---|---|\n"


def table() -> str:
    """Give the rows, from the kinds that any process of the site can find."""
    os.environ.setdefault("DJANGO_SETTINGS_MODULE", "spanlife.settings")
    django.setup()
    for load in LOADERS:
        load()
    for name in NEVER_STORED:
        import_module(name)
    rows = []
    for code, kind in sorted(KINDS.items()):
        text = re.sub(r"%(?:\((\w+)\))?[.\d]*[sdfg]", _place, kind.message.replace("%%", "\0"))
        rows.append(f"| `{code}` | {kind.severity} | {text.replace(chr(0), '%')} |\n")
    return "".join(rows)


def _place(found: re.Match[str]) -> str:
    return f"`{found[1]}`" if found[1] else "…"


if __name__ == "__main__":
    introduction = PAGE.read_text(encoding="utf-8").partition(HEADING)[0]
    text = introduction + HEADING + table()
    if "--print" in sys.argv:
        sys.stdout.buffer.write(text.encode())
    else:
        PAGE.write_text(text, encoding="utf-8", newline="\n")
