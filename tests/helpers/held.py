"""Settings for a deployment in which a test can hold a job just before it reads its file."""

import os
import time

from spanlife.settings import *  # noqa: F403
from spanlife.settings import DATA_DIR, STORAGES
from spanlife.storage import DiskStorage

STORAGES["default"] = {"BACKEND": f"{__name__}.HoldingStorage"}


class HoldingStorage(DiskStorage):
    """While the folder `hold` is there, a job waits, and shows that by a file named for its pid."""

    def path(self, name):
        from core.jobs.run import current

        hold = DATA_DIR / "hold"
        run, only_studies = current.get(), (hold / "only-studies").exists()
        if run and hold.exists() and not (only_studies and run.job.kind == "fatigue.upload"):
            (hold / str(os.getpid())).touch()
            while hold.exists():
                time.sleep(0.05)
        return super().path(name)


# With so many files open, every socket's number is beyond what select() takes.
_OPEN = [os.open(os.devnull, os.O_RDONLY) for _ in range(int(os.environ.get("HELD_FILES", "0")))]
