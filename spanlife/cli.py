"""The `spanlife` command. Each module of `spanlife.commands` is one subcommand."""

import argparse
import os
import pkgutil
import sys
from collections.abc import Sequence
from importlib import import_module

from core import disk
from core.errors import InputError
from core.version import VERSION
from spanlife import commands


def main(argv: Sequence[str] | None = None) -> int:
    words = sys.argv[1:] if argv is None else argv
    arguments = _parser(words[0] if words else "").parse_args(words)
    # A Windows console may lack a character that a user's file has.
    for stream in (sys.stdout, sys.stderr):
        if hasattr(stream, "reconfigure"):
            stream.reconfigure(errors="backslashreplace")
    try:
        status = arguments.run(arguments)
        sys.stdout.flush()
    except BrokenPipeError:  # the reader has had enough, as `head` does
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return 1
    except InputError as error:
        print(f"spanlife: {error}", file=sys.stderr)
        return 1
    except OSError as error:
        if not disk.is_full(error):
            raise
        print(f"spanlife: The disk has no room ({error.strerror}).", file=sys.stderr)
        return 1
    except KeyboardInterrupt:
        return 130
    return status


def _parser(first_word: str) -> argparse.ArgumentParser:
    """Build the parser. If the first word names a command, the other commands are not imported."""
    parser = argparse.ArgumentParser(
        prog="spanlife", description="Fatigue across an inventory of bridges."
    )
    parser.add_argument("--version", action="version", version=f"spanlife {VERSION}")
    choices = parser.add_subparsers(title="commands", metavar="COMMAND", required=True)
    modules = [each.name for each in pkgutil.iter_modules(commands.__path__)]
    named = {module.replace("_", "-"): module for module in modules if module[0] != "_"}
    for name in [first_word] if first_word in named else named:
        command = import_module(f"{commands.__name__}.{named[name]}")
        sub = choices.add_parser(name, help=command.HELP, description=command.HELP)
        command.add_arguments(sub)
        sub.set_defaults(run=command.run)
    return parser
