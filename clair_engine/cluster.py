"""Running blocks of work on the workers of a Dask cluster."""

import functools
import hashlib
import pickle
import time
import unicodedata
import warnings
from collections.abc import Callable, Iterator
from concurrent.futures import CancelledError
from contextlib import contextmanager
from itertools import cycle
from pathlib import Path
from typing import Any, NamedTuple

import clair_engine
from clair_engine.errors import ClairError, needs_extra
from clair_engine.progress import Progress, report

Call = tuple[Callable[..., Any], tuple[Any, ...]]  # a function, and the arguments that all blocks share

POLL_SECONDS = 0.2
CONNECT_SECONDS = 3
WORKER_SECONDS = 20  # to wait for a worker, when there is none


class Pool(NamedTuple):
    submit: Callable[[Any], Any]  # starts a block
    width: int  # how many run at once
    check: Callable[[], object] = lambda: None  # raises if the blocks can no longer be finished


@functools.cache
def edition() -> str:
    """What must be the same on all machines: the version, the code itself, and Python's tables of Unicode."""
    digest = hashlib.sha256()
    for path in sorted(Path(clair_engine.__file__).parent.rglob("*.py"), key=Path.as_posix):
        digest.update(path.read_bytes().replace(b"\r\n", b"\n"))
    code, tables = digest.hexdigest()[:8], unicodedata.unidata_version
    return f"Clair {clair_engine.__version__} (code {code}, Unicode {tables})"


@contextmanager
def cluster_pool(address: str, call: Call, progress: Progress) -> Iterator[Pool]:
    try:
        from distributed import Client, KilledWorker
    except ImportError as error:
        raise ClairError(needs_extra("Using a Dask cluster", "cluster")) from error
    try:
        client = Client(address, timeout=CONNECT_SECONDS, set_as_default=False)
    except (OSError, ValueError) as error:
        raise ClairError(f"No Dask scheduler answers at {address}: {error}") from error
    try:
        threads = _workers(client, progress, f"The cluster at {address} has no workers.")
        _check_editions(client)
        # A task rather than scattered data: each worker fetches it once, and it outlives any of them.
        with warnings.catch_warnings(action="ignore"):  # that it is large
            sent = client.submit(pickle.loads, pickle.dumps(call, pickle.HIGHEST_PROTOCOL), pure=False)
        # Dask would keep short tasks beside their data, on one worker, so they are dealt out.
        turns = cycle([worker for worker, count in threads.items() for _ in range(count)])
        options = {"pure": False, "allow_other_workers": True}

        def submit(block: Any) -> Any:
            # In one piece, or Dask would look through a block's texts for tasks of its own.
            with warnings.catch_warnings(action="ignore"):
                return client.submit(
                    _run, pickle.dumps(block), sent, edition(), workers=next(turns), **options
                )

        gone = f"No worker is left at {address}, so the work could not be finished."
        yield Pool(submit, sum(threads.values()), lambda: _workers(client, progress, gone))
    except (KilledWorker, CancelledError, OSError, ImportError) as error:
        raise ClairError(f"The cluster at {address} could not finish the work: {error}") from error
    finally:
        client.close()


def _workers(client: Any, progress: Progress, complaint: str) -> dict[str, int]:
    """Each worker's number of threads. One that is starting, or starting again, is given some time."""
    deadline = time.monotonic() + WORKER_SECONDS
    while not (threads := client.nthreads()):
        if time.monotonic() > deadline:
            raise ClairError(f"{complaint} Start one with: dask worker {client.scheduler.address}")
        report(progress, 0.0, "Waiting for the cluster's workers")
        time.sleep(POLL_SECONDS)
    return dict(threads)


def _check_editions(client: Any) -> None:
    def theirs() -> str:  # a local function is sent whole, and so runs where this module is missing
        try:
            from clair_engine.cluster import edition
        except ImportError:
            return "an older Clair, or none"
        return edition()

    for worker, found in client.run(theirs, on_error="ignore").items():
        if found != edition():
            raise _other_edition(f"The worker {worker}", found, edition())


def _run(block: bytes, call: Call, wanted: str) -> Any:
    if edition() != wanted:  # it joined after the others were checked
        raise _other_edition("A worker", edition(), wanted)
    function, shared = call
    return function(pickle.loads(block), *shared)


def _other_edition(worker: str, theirs: str, ours: str) -> ClairError:
    return ClairError(
        f"{worker} has {theirs}, and this computer has {ours}. Their results could differ, so install the "
        "same Clair and the same Python on every machine."
    )
