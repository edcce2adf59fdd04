"""Fill numba's cache on another core while the demo loads.

On a new installation, most of the loading would otherwise be compiling, one loop after another.
"""

import subprocess
import sys
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path


@contextmanager
def in_background() -> Iterator[None]:
    """Compile the loops in a child process. A loop that is needed earlier compiles by itself."""
    # Its own session keeps Ctrl-C from it, which would print a traceback.
    child = subprocess.Popen([sys.executable, "-m", __name__], start_new_session=True)
    try:
        yield
    finally:
        child.kill()
        child.wait()


def _count_a_file() -> None:
    from monitoring.counting.without_database import Request, count_file
    from monitoring.readers import ReadOptions
    from monitoring.readers.splitting import WORTH_COMPILING

    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / "sample.csv"
        # Smaller files are read without the compiled scanner.
        rows = "".join(f"{n:012},{n * 37 % 101}\n" for n in range(WORTH_COMPILING // 10))
        path.write_text(f"time (s),gauge (MPa)\n{rows}")
        count_file(path, Request(), ReadOptions())


def _roll_a_vehicle() -> None:
    import numpy as np

    from mechanics import fleet
    from mechanics.passages import Stresses
    from mechanics.polyline import Polyline

    lorry = fleet.Vehicles(np.array([2]), np.array([0.0, 4.0]), np.array([60.0, 100.0]))
    fleet.spectrum([lorry], Stresses(Polyline.of([0, 5, 10], [0, 1, 0])))


if __name__ == "__main__":
    # In the order in which the demo needs them.
    _count_a_file()
    _roll_a_vehicle()
