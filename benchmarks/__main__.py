"""Clair beside its peers, on the same data in the same run. docs/benchmarks.md has the results."""

import argparse
import os
import platform
import tempfile
from pathlib import Path

from benchmarks import lookups, pdfs, races, starts, topics
from benchmarks.datasets import Data
from benchmarks.harness import in_own_process, print_report
from clair_engine.parallel import WORKERS

RACES = [*races.RACES, *lookups.RACES, *starts.RACES, *topics.RACES, pdfs.RACE]
REPORTS = (
    "topics",
    "languages",
    "retrieval",
    "summaries",
    "classification",
    "articles",
    "window",
    "scale",
    "million",
    "cluster",
)


def main() -> None:
    jobs = list(dict.fromkeys([*(race.job for race in RACES), *REPORTS]))
    parser = argparse.ArgumentParser(prog="python -m benchmarks", description=__doc__)
    parser.add_argument("jobs", nargs="*", metavar="JOB", help=f"by default all of: {', '.join(jobs)}")
    parser.add_argument("--data", type=Path, default=Path(__file__).parents[2] / "shared" / "data")
    parser.add_argument("--runs", type=int, default=3, help="the median of so many is taken")
    arguments = parser.parse_args()
    if unknown := set(arguments.jobs) - set(jobs):
        parser.error(f"there is no job {unknown.pop()!r}")
    if not (arguments.data / "corpora").is_dir():
        parser.error(f"{arguments.data} does not hold the data; docs/benchmarks.md says what is needed")
    os.environ["PYTHONUNBUFFERED"] = "1"
    print(f"{platform.platform()}, {WORKERS} cores, Python {platform.python_version()}", flush=True)
    with tempfile.TemporaryDirectory() as scratch:
        data = Data(arguments.data, Path(scratch))
        for job in arguments.jobs or jobs:
            for race in (race for race in RACES if race.job == job):
                print(race.run(data, arguments.runs), flush=True)
            if job in REPORTS:
                print(f"\n{job.upper()}", flush=True)
                in_own_process(print_report, job, data)


if __name__ == "__main__":
    main()
