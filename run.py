#!/usr/bin/env python3
"""Installs Spanlife into .venv if need be, then runs it. Needs only Python 3.11 or later.

python run.py            the site, with the demo
python run.py test       the tests
python run.py COMMAND    any command of `spanlife`; try --help
"""

import hashlib
import os
import subprocess
import sys
import venv
from pathlib import Path

ROOT = Path(__file__).resolve().parent
VENV = ROOT / ".venv"
PYTHON = VENV / ("Scripts/python.exe" if os.name == "nt" else "bin/python")
LOCK = "requirements.lock"
NEWEST_LOCKED_PYTHON = (3, 13)


def install(development: bool) -> None:
    """A stamp of what was installed, and where, makes later starts skip this."""
    files = ["pyproject.toml", LOCK, "requirements.txt"] + ["requirements-dev.txt"] * development
    content = b"".join([os.fsencode(ROOT), *((ROOT / name).read_bytes() for name in files)])
    wanted = hashlib.sha256(content).hexdigest()
    stamp = VENV / ("installed-dev" if development else "installed")
    if PYTHON.exists() and stamp.exists() and stamp.read_text() == wanted:
        return
    print(f"Installing into {VENV}. The first time takes a minute or two.", file=sys.stderr)
    pip = [str(PYTHON), "-m", "pip", "--disable-pip-version-check"]
    if not PYTHON.exists() or subprocess.call([*pip, "--version"], stdout=subprocess.DEVNULL):
        venv.create(VENV, with_pip=True, clear=True, symlinks=os.name != "nt")
    target = ["-e", ".[dev]" if development else "."]
    if sys.version_info[:2] <= NEWEST_LOCKED_PYTHON:
        target += ["--constraint", LOCK]
    else:
        print(f"{LOCK} is for Python 3.11 to 3.13, so other versions may be used.", file=sys.stderr)
    # Its output goes to stderr, so that stdout holds only what the command prints.
    if subprocess.call([*pip, "install", "--quiet", *target], cwd=ROOT, stdout=sys.stderr):
        sys.exit("The installation failed: see pip's message above, then run this again.")
    stamp.write_text(wanted)


def become(command: list) -> None:
    """Hand over to `command`, so that Ctrl-C and signals reach it directly."""
    if os.name != "nt":
        os.execv(command[0], command)
    child = subprocess.Popen(command)
    while True:
        try:
            sys.exit(child.wait())
        except KeyboardInterrupt:  # the child shares the console, and is stopping too
            continue


def main(arguments: list) -> None:
    if sys.version_info < (3, 11):  # noqa: UP036
        sys.exit(f"Spanlife needs Python 3.11 or later. This is {sys.version.split()[0]}.")
    testing = arguments[:1] == ["test"]
    install(development=testing)
    if testing:
        os.chdir(ROOT)
        workers = str(min(os.cpu_count() or 1, 4))
        become([str(PYTHON), "-m", "pytest", "-n", workers, "--dist=worksteal", *arguments[1:]])
    if not arguments or arguments[0].partition("=")[0] in ("--port", "--host"):
        arguments = ["serve", "--demo", *arguments]
    become([str(PYTHON), "-m", "spanlife", *arguments])


if __name__ == "__main__":
    main(sys.argv[1:])
