import argparse
import json
import os
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import asdict
from tempfile import TemporaryDirectory

from django.apps import apps

from spanlife import startup

HELP = "Recompute the published and derived reference cases."


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--json", action="store_true", help="print JSON")


def run(arguments: argparse.Namespace) -> int:
    with _own_installation():
        from spanlife.verify import all_cases, check

        results = [check(case) for case in all_cases()]
    failed = sum(not result.passed for result in results)
    if arguments.json:
        print(json.dumps({"cases": [asdict(result) for result in results]}, indent=2))
    else:
        print(f"{'case':24}{'expected':>14}{'computed':>14}{'tolerance':>11}  result  origin")
        for r in results:
            computed = "-" if r.computed is None else f"{r.computed:.7g}"
            verdict = "passed" if r.passed else "FAILED"
            print(
                f"{r.id:24}{r.expected:14.7g}{computed:>14}{r.tolerance:11.1e}  {verdict}  "
                f"{r.origin} {r.error}".rstrip()
            )
        print(f"{len(results) - failed} of {len(results)} cases agree.")
    return 1 if failed else 0


@contextmanager
def _own_installation() -> Iterator[None]:
    """Start with default settings and a database in memory, so that no user's data is opened."""
    if apps.ready:  # a calling program has chosen the database; each case rolls its rows back
        yield
        return
    with TemporaryDirectory(ignore_cleanup_errors=True) as folder:
        for name in [name for name in os.environ if name.startswith(("SPANLIFE_", "REDIS_URL"))]:
            del os.environ[name]
        os.environ.update(
            DJANGO_SETTINGS_MODULE="spanlife.settings",
            DATABASE_URL="sqlite://:memory:",
            SPANLIFE_DATA=folder,
        )
        startup.start()
        yield
