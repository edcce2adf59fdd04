"""Call a function in a process of its own, which gives all its memory back when it ends.

The web process uses this for work that needs much memory and that a request waits for.
"""

import os
import pickle
import subprocess
import sys
import traceback
from collections.abc import Callable
from typing import Any, TypeVar

_Result = TypeVar("_Result")


def call_in_child(
    function: Callable[..., _Result], *arguments: Any, needs_site: bool = False
) -> _Result:
    """Return what `function(*arguments)` returns in a new process, or raise what it raises.

    The function, its arguments and its result must be fit for pickle. With `needs_site`, Django
    is set up first. ChildProcessError is raised if the process dies, as when memory runs out.
    """
    child = subprocess.run(
        [sys.executable, "-P", "-m", __name__, *["--site"] * needs_site],
        input=pickle.dumps((function, arguments)),
        stdout=subprocess.PIPE,
        env=os.environ | {"PYTHONPATH": os.pathsep.join(sys.path)},
        check=False,
    )
    if child.returncode:
        raise ChildProcessError(
            f"The process for {function.__name__} ended with the status {child.returncode}."
        )
    result, error = pickle.loads(child.stdout)
    if error:
        raise error
    return result


def _answer() -> None:
    call = sys.stdin.buffer.read()
    # Whatever the function prints must not mix with its result.
    answers, sys.stdout = sys.stdout.buffer, sys.stderr
    if "--site" in sys.argv:
        import django

        django.setup()
    function, arguments = pickle.loads(call)
    outcome: tuple[Any, Exception | None]
    try:
        outcome = function(*arguments), None
    except Exception as error:
        error.add_note(traceback.format_exc())
        outcome = None, error
    pickle.dump(outcome, answers)
    answers.flush()


if __name__ == "__main__":
    _answer()
