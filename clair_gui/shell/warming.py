"""Getting the kernels ready at start-up, so that the user's first job need not wait for the compiler."""

import multiprocessing
import os
import re
import time
from contextlib import suppress
from pathlib import Path

import clair_engine as clair
from clair_engine import kernels
from clair_engine.progress import Progress, report

POLL_SECONDS = 0.1
FIRST_PICTURE_SECONDS = 1.5  # for which a small item has the processor and the GIL to itself


def warm_up(progress: Progress = None) -> None:
    """Load the kernels. If they have not been compiled yet, another process does that first.

    The compiler is mostly Python, so in this process it would hold up the window and every job.
    """
    try:
        _wait(FIRST_PICTURE_SECONDS, progress)
        if not _mark().exists():
            _compile_elsewhere(progress)
    finally:
        kernels.compiling_elsewhere.clear()
    main_journey(progress)


def main_journey(progress: Progress = None) -> None:
    """Use each kernel on the way to a first map and a first drawing, in the order that they are needed."""
    from clair_engine.figures.map.scenery import scene_of

    corpus = clair.Corpus.from_texts(f"w{n} w{n // 2} w{n // 5} w{n % 3} a@b.org" for n in range(30))
    kernels.retire_stand_ins()
    index = clair.build_index(corpus, progress=progress)
    scene_of(clair.find_topics(index, progress=progress))
    network = clair.cosine_similarities(index).network()
    clair.layout(network, progress=progress)
    clair.communities(network, progress=progress)


def _compile_elsewhere(progress: Progress) -> None:
    process = multiprocessing.get_context("spawn").Process(target=_compile, daemon=True)
    with suppress(OSError):  # then this process compiles them after all
        process.start()
    try:
        while process.is_alive():
            _wait(POLL_SECONDS, progress)
    finally:
        if process.is_alive():
            process.terminate()


def _compile() -> None:
    if hasattr(os, "nice"):
        os.nice(5)
    main_journey()
    with suppress(OSError):
        _mark().touch()


def _mark() -> Path:
    """A file among numba's own, which says that this edition's kernels are there. It goes when they go."""
    import numba

    from clair_engine.cluster import edition
    from clair_engine.text import tokens

    folder = tokens._intern.compiled.stats.cache_path or ""  # type: ignore[attr-defined]
    return Path(folder, "-".join(re.findall(r"[\w.]+", f"{edition()} {numba.__version__}")) + ".nbi")


def _wait(seconds: float, progress: Progress) -> None:
    for _ in range(round(seconds / POLL_SECONDS)):
        report(progress, 0.0, "")  # which lets the window cancel this when it closes
        time.sleep(POLL_SECONDS)
