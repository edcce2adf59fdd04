"""The folder that holds the database, the queue, uploads and the secret key."""

import os
import secrets
import tempfile
from pathlib import Path

from core.errors import InputError


def data_folder() -> Path:
    """Return `$SPANLIFE_DATA`, or else `data` in a checkout, or `.spanlife` in the home folder."""
    checkout = Path(__file__).resolve().parent.parent
    usual = checkout / "data" if (checkout / "run.py").exists() else Path("~/.spanlife")
    folder = Path(os.environ.get("SPANLIFE_DATA") or usual).expanduser().resolve()
    try:
        folder.mkdir(mode=0o700, parents=True, exist_ok=True)
    except OSError as error:
        raise InputError(
            f"The data folder {folder} cannot be made: {error.strerror}. Check SPANLIFE_DATA."
        ) from None
    return folder


def secret_key(folder: Path) -> str:
    """Return the installation's key, made on first use and readable by its owner alone."""
    path = folder / "secret-key"
    if not path.exists():
        handle, draft = tempfile.mkstemp(dir=folder)
        with os.fdopen(handle, "w") as file:
            file.write(secrets.token_urlsafe(50))
        try:
            # A link fails where the name is taken, so processes that start together agree.
            os.link(draft, path)
        except OSError:
            if not path.exists():
                Path(draft).replace(path)
        Path(draft).unlink(missing_ok=True)
    return path.read_text().strip()
