import json
import os
import signal
import socket
import time

import networkx as nx
import pytest

import clair_engine as clair
from clair_engine import cluster as clusters
from clair_engine.index import approximate, build
from clair_engine.index.blend import Blend
from clair_engine.parallel import map_blocks
from clair_engine.text import meaning
from clair_engine.textnet import pairs

distributed = pytest.importorskip("distributed")


@pytest.fixture(scope="module")
def cluster():
    with distributed.LocalCluster(
        n_workers=2, threads_per_worker=1, host="127.0.0.1", dashboard_address=None
    ) as up:
        up.scheduler.extensions["amm"].stop()  # in a pause it would drop shared data, to be fetched again
        yield up


def counted_by(cluster):
    return sum(prefix.state_counts["memory"] for prefix in cluster.scheduler.task_prefixes.values())


def test_results_are_those_of_one_machine(cluster, samples, monkeypatch):
    monkeypatch.setattr(build, "BLOCK_CHARACTERS", 10_000)
    monkeypatch.setattr(pairs, "BLOCK_CELLS", 1)
    monkeypatch.setattr(pairs, "FEW_ROWS", 1)
    corpus = clair.read_corpus(samples / "elements")
    network, index = (
        clair.Network.from_networkx(nx.gnm_random_graph(3000, 30_000, 0)),
        clair.build_index(corpus),
    )
    for job in (
        lambda: clair.build_index(corpus),
        lambda: clair.cosine_similarities(index),
        lambda: clair.network_statistics(network),
        lambda: clair.centrality(network, "betweenness"),
    ):
        before = counted_by(cluster)
        with clair.use_cluster(cluster.scheduler_address):
            remote = job()
        assert counted_by(cluster) > before
        assert remote == job()


def test_shared_data_reaches_each_worker_once_and_a_killed_worker_costs_nothing(cluster):
    def work(block, shared):
        shared.setdefault("arrived", time.time_ns())  # a fresh copy would get a new time
        time.sleep(0.03)
        return block, os.getpid(), shared["arrived"]

    class ByValue:  # the workers cannot import a test module
        def __reduce__(self):
            import cloudpickle

            return cloudpickle.loads, (cloudpickle.dumps(work),)

    with clair.use_cluster(cluster.scheduler_address):
        calm = list(map_blocks(ByValue(), range(20), {}, progress=None, message=""))
        assert len({pid for _, pid, _ in calm}) == len({result[1:] for result in calm}) == 2
        done = []
        for block, pid, _ in map_blocks(ByValue(), range(30), {}, progress=None, message=""):
            done.append(block)
            if block == 5:
                os.kill(pid, getattr(signal, "SIGKILL", signal.SIGTERM))
    assert done == list(range(30))


def test_progress_and_cancel(cluster):
    fractions = []

    def cancel(fraction, message):
        fractions.append(fraction)
        if fraction > 0.02:
            raise KeyboardInterrupt

    with clair.use_cluster(cluster.scheduler_address), pytest.raises(KeyboardInterrupt):
        list(map_blocks(time.sleep, [0.01] * 200, progress=cancel, message=""))
    assert fractions == sorted(fractions) and fractions[-1] < 0.05


def test_the_command_uses_a_scheduler_and_explains_a_dead_one(cluster, clair_command, samples, monkeypatch):
    monkeypatch.setattr(build, "BLOCK_CHARACTERS", 2000)
    monkeypatch.setattr("clair_engine.cluster.CONNECT_SECONDS", 0.5)
    with socket.socket() as unused:
        unused.bind(("127.0.0.1", 0))
        dead = clair_command(
            "--scheduler", f"tcp://127.0.0.1:{unused.getsockname()[1]}", "stats", samples / "reports"
        )
    assert (dead.exit_code, "No Dask scheduler answers" in dead.stderr) == (1, True)
    alive = clair_command("--scheduler", cluster.scheduler_address, "stats", samples / "reports", "--json")
    assert json.loads(alive.stdout)["nodes"] == 10


def test_neighbours_and_meaning_are_those_of_one_machine(cluster, samples, monkeypatch):
    if not meaning.is_installed():
        pytest.skip("needs the extra meaning")
    for module, name, value in (
        (approximate, "EXACT_UP_TO", 10),
        (approximate, "CELL", 20),
        (approximate, "BLOCK", 30),
    ):
        monkeypatch.setattr(module, name, value)
    monkeypatch.setattr(meaning, "TEXTS_PER_BLOCK", 20)
    index = clair.build_index(clair.read_corpus(samples / "elements"))
    texts, rows = [each.text for each in index.corpus], Blend(index).rows
    for job in (
        lambda: meaning.load_model().vectors(texts),
        lambda: approximate.find_neighbours(rows, 5).others,
    ):
        before = counted_by(cluster)
        with clair.use_cluster(cluster.scheduler_address):
            remote = job()
        assert counted_by(cluster) > before and (remote == job()).all()


def test_a_worker_with_other_code_is_refused(cluster, monkeypatch):
    monkeypatch.setattr(clusters, "edition", lambda: "Clair 9")
    with clair.use_cluster(cluster.scheduler_address):
        with pytest.raises(
            clair.ClairError, match=r"The worker tcp.* has Clair 0.* this computer has Clair 9"
        ):
            list(map_blocks(abs, [1, 2], progress=None, message=""))
        monkeypatch.setattr(clusters, "_check_editions", lambda client: None)  # as if it had joined later
        with pytest.raises(clair.ClairError, match="A worker has Clair 0"):
            list(map_blocks(abs, [1, 2], progress=None, message=""))


def test_the_work_ends_with_a_message_when_no_worker_is_left(monkeypatch):
    monkeypatch.setattr(clusters, "WORKER_SECONDS", 0.3)
    options = {"threads_per_worker": 1, "host": "127.0.0.1", "dashboard_address": None}
    with (
        distributed.LocalCluster(n_workers=1, **options) as small,
        clair.use_cluster(small.scheduler_address),
    ):
        with pytest.raises(clair.ClairError, match="No worker is left"):
            for done, _ in enumerate(map_blocks(time.sleep, [0.05] * 500, progress=None, message="")):
                if done == 1:
                    small.scale(0)
        with pytest.raises(clair.ClairError, match="has no workers"):
            list(map_blocks(abs, [1, 2], progress=None, message=""))
