"""Timing Clair and its peers, each in a process of its own so that its memory can be told apart."""

import importlib
import statistics
import threading
import time
from collections.abc import Callable, Iterator, Mapping
from concurrent.futures import ProcessPoolExecutor
from contextlib import contextmanager
from dataclasses import dataclass
from multiprocessing import get_context
from typing import Any

import psutil

from benchmarks.datasets import Data

Work = Callable[[], Any]
Side = Callable[[Data], Work]  # prepares, untimed, and returns the work to time


@dataclass(frozen=True)
class Race:
    """`check` gets the data, Clair's answer and a peer's. It raises if they differ, or may add a remark."""

    job: str
    title: str
    target: float
    ours: Side
    peers: Mapping[str, Side]
    check: Callable[[Data, Any, Any], str | None]
    once: bool = False  # it takes minutes, so each side has warmed itself up, and is timed a single time

    def run(self, data: Data, runs: int) -> str:
        runs = 0 if self.once else runs
        in_own_process(_prepare, self.ours, data)  # shared inputs are built now, at no side's cost
        answer, seconds, peak = in_own_process(_measure, self.ours, data, runs)
        lines, ratios = [f"  Clair: {seconds:.3f} s, {peak:,.0f} MB"], []
        for name, side in self.peers.items():
            theirs, their_seconds, their_peak = in_own_process(_measure, side, data, runs)
            remark = self.check(data, answer, theirs) or "the answers agree"
            lines.append(f"  {name}: {their_seconds:.3f} s, {their_peak:,.0f} MB; {remark}")
            ratios.append(their_seconds / seconds)
        verdict = "met" if min(ratios) >= self.target else "MISSED"
        return "\n".join([f"{self.title}: {min(ratios):.2f}x, target {self.target:.3g}x {verdict}", *lines])


def check_equal(data: Data, ours: Any, theirs: Any) -> None:
    assert ours == theirs


def print_report(name: str, data: Data) -> None:
    importlib.import_module(f"benchmarks.{name}").main(data)


def in_own_process(function: Callable[..., Any], *args: Any) -> Any:
    with ProcessPoolExecutor(1, get_context("spawn")) as pool:
        return pool.submit(function, *args).result()


@contextmanager
def peak_memory() -> Iterator[Callable[[], float]]:
    """Gives a function that says the most megabytes that the whole process has held in this block."""
    process, finished = psutil.Process(), threading.Event()
    sizes = [process.memory_info().rss]

    def watch() -> None:
        while not finished.wait(0.01):
            sizes.append(process.memory_info().rss)

    threading.Thread(target=watch, daemon=True).start()
    try:
        yield lambda: max(*sizes, process.memory_info().rss) / 1e6
    finally:
        finished.set()


def _prepare(side: Side, data: Data) -> None:
    side(data)


def _measure(side: Side, data: Data, runs: int) -> tuple[Any, float, float]:
    """The answer, the median seconds and the peak megabytes, after a first run that loads the code."""
    work, times = side(data), []
    with peak_memory() as peak:
        started = time.perf_counter()
        answer, first, megabytes = work(), time.perf_counter() - started, peak()
    for _ in range(runs):
        started = time.perf_counter()
        work()
        times.append(time.perf_counter() - started)
    return answer, statistics.median(times or [first]), megabytes
