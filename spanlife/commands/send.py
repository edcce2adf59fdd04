import argparse
import hashlib
import os
import time
from datetime import UTC, datetime
from pathlib import Path

from core.errors import InputError
from monitoring.loggers.sender import SETTLE_SECONDS, OutageError, Sender, Server

HELP = "Watch a folder, and send a logger's new data. The token is read from SPANLIFE_TOKEN."
_LONGEST_WAIT = 900.0  # seconds between attempts in an outage


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("folder", type=Path, metavar="FOLDER")
    parser.add_argument(
        "--url", required=True, help="the logger's address: https://HOST/api/v1/loggers/ID/data/"
    )
    parser.add_argument("--pattern", default="*", help="send only files like this, such as *.dat")
    parser.add_argument(
        "--interval", type=float, default=60, metavar="SECONDS", help="between looks; 60 by default"
    )
    parser.add_argument(
        "--state",
        type=Path,
        metavar="FILE",
        help="where it remembers its place; by default a hidden file in FOLDER",
    )
    parser.add_argument("--once", action="store_true", help="send what there is, and stop")


def run(arguments: argparse.Namespace) -> int:
    token = os.environ.get("SPANLIFE_TOKEN", "").strip()
    if not (token and token.isascii() and token.isprintable()):
        raise InputError("Put the logger's token in the environment variable SPANLIFE_TOKEN.")
    if not arguments.folder.is_dir():
        raise InputError(f"{arguments.folder} is not a folder.")
    if not 0 < arguments.interval <= 86400:
        raise InputError("--interval must be above 0, and at most 86400 seconds.")
    if not arguments.pattern or Path(arguments.pattern).anchor or ".." in arguments.pattern:
        raise InputError("--pattern must be a file name with wildcards, such as *.dat.")
    server = Server(arguments.url.rstrip("/") + "/", token)
    # Several loggers may be sent from one folder, each with a pattern.
    own = f".spanlife-send-{hashlib.sha256(server.url.encode()).hexdigest()[:8]}.json"
    state = (arguments.state or arguments.folder / own).resolve()
    sender = Sender(arguments.folder.resolve(), arguments.pattern, state, server, _tell)
    wait = arguments.interval
    while True:
        try:
            sender.send_new(0 if arguments.once else SETTLE_SECONDS)
        except OutageError as error:
            if arguments.once:
                raise InputError(str(error)) from None
            wait = max(min(2 * wait, 15 * arguments.interval, _LONGEST_WAIT), arguments.interval)
            _tell(f"{error} Trying again in {wait:g} s.")
        else:
            if arguments.once:
                return 1 if sender.refused else 0
            wait = arguments.interval
        time.sleep(wait)


def _tell(line: str) -> None:
    print(f"{datetime.now(UTC):%F %T} {line}", flush=True)
