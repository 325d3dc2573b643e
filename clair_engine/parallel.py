"""The one way to run work in blocks, on all cores or on a cluster."""

import os
from collections import deque
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from contextvars import ContextVar
from itertools import islice
from typing import Any, TypeVar

from clair_engine.cluster import POLL_SECONDS, Call, Pool, cluster_pool
from clair_engine.progress import Progress, report, track

Block = TypeVar("Block")
Result = TypeVar("Result")

WORKERS = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1

_scheduler: ContextVar[str | None] = ContextVar("scheduler", default=None)


def spans(count: int, size: int) -> list[tuple[int, int]]:
    """Cut range(count) into (start, stop) blocks of the given size."""
    return [(start, min(start + size, count)) for start in range(0, count, size)]


@contextmanager
def use_cluster(address: str | None) -> Iterator[None]:
    """Within this block, tokenising, meaning, cosines, neighbours and paths run on a Dask cluster.

    A worker with another version of Clair is refused. The results are the same either way.

    Parameters
    ----------
    address
        The scheduler's, such as "tcp://127.0.0.1:8786"; None means this computer's cores.

    Returns
    -------
    context manager
        To use in a `with` statement.

    Examples
    --------
    >>> with use_cluster(None):
    ...     list(map_blocks(pow, [2, 3], 2, progress=None, message="Squaring"))
    [4, 9]
    """
    token = _scheduler.set(address or None)
    try:
        yield
    finally:
        _scheduler.reset(token)


def map_blocks(
    function: Callable[..., Result],
    blocks: Sequence[Block],
    *shared: Any,
    progress: Progress,
    message: str,
) -> Iterator[Result]:
    """Yield function(block, *shared) for each block, in order, computed on all cores or on the cluster.

    Only a few blocks are in flight at once, so cancelling is prompt and memory is bounded.
    Blocks should take well under a second, and their size should not depend on the number of
    cores, so that sums come out the same on every machine.
    """
    if len(blocks) < 2:  # not worth starting workers for
        yield from (function(block, *shared) for block in track(blocks, progress, message))
        return
    report(progress, 0.0, message)
    address, call, waiting = _scheduler.get(), (function, shared), iter(blocks)
    with cluster_pool(address, call, progress) if address else _threads(call) as pool:
        running = deque(map(pool.submit, islice(waiting, 2 * pool.width)))
        for done in range(len(blocks)):
            result = _await(running.popleft(), pool, progress, done / len(blocks), message)
            report(progress, (done + 1) / len(blocks), message)
            running.extend(map(pool.submit, islice(waiting, 1)))
            yield result


def _await(future: Any, pool: Pool, progress: Progress, fraction: float, message: str) -> Any:
    while True:
        try:
            return future.result(POLL_SECONDS)
        except TimeoutError:
            pool.check()
            report(progress, fraction, message)


@contextmanager
def _threads(call: Call) -> Iterator[Pool]:
    threads, (function, shared) = ThreadPoolExecutor(WORKERS, thread_name_prefix="clair"), call
    try:
        yield Pool(lambda block: threads.submit(function, block, *shared), WORKERS)
    finally:
        threads.shutdown(cancel_futures=True)
