"""What a cluster costs, with a scheduler and two workers that share neither a network nor any files.

Each runs in a network namespace of its own, joined to the others by a bridge that leads nowhere else, and
with empty folders in place of the data and of /tmp. This needs Linux, root and iproute2.
"""

import os
import pickle
import signal
import subprocess
import sys
import time
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager
from typing import Any

import numpy as np

import clair_engine as clair
from benchmarks.datasets import Data
from clair_engine.index.approximate import find_neighbours
from clair_engine.index.blend import Blend
from clair_engine.text.meaning import load_model

NET = "198.18.77"  # from the range that is set aside for benchmarks
SCHEDULER = f"tcp://{NET}.2:8786"
BRIDGE = "clair-bridge"


def ip(line: str) -> None:
    subprocess.run(["ip", *line.split()], check=True)


@contextmanager
def machine(number: int, data: Data, command: str) -> Iterator[subprocess.Popen]:
    name = f"clair-{number}"
    ip(f"netns add {name}")
    try:
        ip(f"link add {name} type veth peer name eth0 netns {name}")
        ip(f"link set {name} master {BRIDGE} up")
        for line in f"addr add {NET}.{number}/24 dev eth0", "link set eth0 up", "link set lo up":
            ip(f"-n {name} {line}")
        hiding = 'mount -t tmpfs none "$1" && mount -t tmpfs none /tmp && cd /tmp && shift && exec "$@"'
        dask = [sys.executable, "-m", "dask", *command.split(), "--host", f"{NET}.{number}", "--no-dashboard"]
        inside = ["ip", "netns", "exec", name, "sh", "-c", hiding, "-", str(data.folder), *dask]
        with subprocess.Popen(inside, stderr=subprocess.DEVNULL) as process:
            try:
                yield process
            finally:
                process.kill()
    finally:
        ip(f"netns delete {name}")


@contextmanager
def cluster(data: Data) -> Iterator[list[subprocess.Popen]]:
    from distributed import Client

    with ExitStack() as stack:
        ip(f"link add {BRIDGE} type bridge")
        stack.callback(ip, f"link delete {BRIDGE}")
        ip(f"addr add {NET}.1/24 dev {BRIDGE}")
        ip(f"link set {BRIDGE} up")
        stack.enter_context(machine(2, data, "scheduler"))
        worker = f"worker {SCHEDULER} --nthreads 1 --no-nanny"
        workers = [stack.enter_context(machine(number, data, worker)) for number in (3, 4)]
        with Client(SCHEDULER, timeout=60) as client:
            client.wait_for_workers(2, timeout=60)
        yield workers


def timed(job: Callable[..., Any]) -> tuple[Any, float, float]:
    """The result, the seconds, and the processor's seconds in this process."""
    started = time.perf_counter(), time.process_time()
    return job(), time.perf_counter() - started[0], time.process_time() - started[1]


def same(first: Any, second: Any) -> bool:
    return bool(np.array_equal(first, second) if isinstance(first, np.ndarray) else first == second)


def killing(worker: subprocess.Popen) -> Callable[[float, str], None]:
    def progress(fraction: float, _: str) -> None:
        if fraction > 0.3 and worker.poll() is None:
            worker.send_signal(signal.SIGKILL)

    return progress


def main(data: Data) -> None:
    if sys.platform != "linux" or os.getuid():
        return print("This needs root on Linux.")
    posts = data.posts()
    index, texts, model = clair.build_index(posts), [each.text for each in posts], load_model()
    rows = Blend(index).rows
    jobs: dict[str, Callable[..., Any]] = {
        "index": lambda **how: clair.build_index(posts, **how),
        "meaning": lambda **how: model.vectors(texts, **how),
        "neighbours": lambda **how: find_neighbours(rows, 15, **how).others,
        "cosines": lambda **how: clair.cosine_similarities(index, 0.2, **how),
    }
    print(
        f"The rows that neighbours share: {len(pickle.dumps(rows)) / len(rows):,.0f} bytes for each document"
    )
    print(f"{'':12}{'alone':>8}{'its CPU':>9}{'cluster':>9}{'client CPU':>12}")
    with cluster(data) as workers:
        for name, job in jobs.items():
            job()
            expected, *alone = timed(job)
            with clair.use_cluster(SCHEDULER):
                job()  # so that the workers have loaded their kernels
                found, *shared = timed(job)
            assert same(found, expected)
            print(f"{name:12}{alone[0]:8.1f}{alone[1]:9.1f}{shared[0]:9.1f}{shared[1]:12.1f}")
        with clair.use_cluster(SCHEDULER):
            assert same(jobs["cosines"](progress=killing(workers[0])), expected) and workers[0].poll()
            print("With one worker killed in mid-job, the result is the same.")
            try:
                jobs["cosines"](progress=killing(workers[1]))
            except clair.ClairError as error:
                print(f"With the other killed too: {error}")
