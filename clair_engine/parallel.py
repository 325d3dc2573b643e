"""Compiled kernels, and the one way to run them in blocks on all cores."""

import os
from collections import deque
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from itertools import islice
from typing import Any, TypeVar, cast

import numba

from clair_engine.progress import Progress, report

Block = TypeVar("Block")
Result = TypeVar("Result")
Function = TypeVar("Function", bound=Callable[..., Any])

WORKERS = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


def kernel(function: Function) -> Function:
    """Compile a hot loop. It releases the GIL, so a window stays alive while it runs."""
    try:
        return cast(Function, numba.njit(function, nogil=True, cache=True))
    except RuntimeError:  # no writable folder for the cache
        return cast(Function, numba.njit(function, nogil=True))


def spans(count: int, size: int) -> list[tuple[int, int]]:
    """Cut range(count) into (start, stop) blocks of the given size."""
    return [(start, min(start + size, count)) for start in range(0, count, size)]


def map_blocks(
    function: Callable[..., Result],
    blocks: Sequence[Block],
    *shared: Any,
    progress: Progress,
    message: str,
) -> Iterator[Result]:
    """Yield function(block, *shared) for each block, in order, computed on all cores.

    Only a few blocks are in flight at once, so cancelling is prompt and memory is bounded.
    Blocks should take well under a second, and their size should not depend on the number of
    cores, so that sums come out the same on every machine.
    """
    report(progress, 0.0, message)
    waiting = iter(blocks)
    pool = ThreadPoolExecutor(WORKERS, thread_name_prefix="clair")
    try:
        running = deque(pool.submit(function, block, *shared) for block in islice(waiting, 2 * WORKERS))
        for done in range(1, len(blocks) + 1):
            result = running.popleft().result()
            report(progress, done / len(blocks), message)
            running.extend(pool.submit(function, block, *shared) for block in islice(waiting, 1))
            yield result
    finally:
        pool.shutdown(cancel_futures=True)
