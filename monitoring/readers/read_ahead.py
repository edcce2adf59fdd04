"""Read and parse the next pieces of a file in other threads."""

from collections import deque
from collections.abc import Callable, Generator, Iterable
from concurrent.futures import Future, ThreadPoolExecutor
from contextvars import copy_context
from typing import TypeVar

import numpy as np

_In = TypeVar("_In")
_Out = TypeVar("_Out")

_THREADS = 2
_AHEAD = 3
_LARGE_BLOCK = 30 * 1024**2


def map_ahead(function: Callable[[_In], _Out], items: Iterable[_In]) -> Generator[_Out, None, None]:
    """Map in threads, in order. The first item is done alone, as a preview often needs no more."""
    items = iter(items)
    for item in items:
        yield function(item)
        break
    # Once a block this large has been freed, glibc reuses the pieces' memory instead of
    # mapping it anew for each, which saves a tenth of the time.
    np.empty(_LARGE_BLOCK, np.uint8)

    def work(fetched: Future[_In | None]) -> _Out | None:
        item = fetched.result()
        return None if item is None else function(item)

    def start() -> Future[_Out | None]:
        # The context carries the language of messages.
        fetched = reader.submit(copy_context().run, lambda: next(items, None))
        return workers.submit(copy_context().run, work, fetched)

    with ThreadPoolExecutor(1) as reader, ThreadPoolExecutor(_THREADS) as workers:
        waiting = deque(start() for _place in range(_AHEAD))
        try:
            while (result := waiting.popleft().result()) is not None:
                waiting.append(start())
                yield result
        finally:
            workers.shutdown(cancel_futures=True)
