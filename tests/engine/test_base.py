import csv
import dataclasses
import io
import subprocess
import sys
import threading
import tomllib
from pathlib import Path

import numpy as np
import pytest

import clair_engine as clair
from clair_engine.files import replacing
from clair_engine.parallel import map_blocks
from clair_engine.value import plan

ROOT = Path(__file__).parents[2]


def test_values_are_immutable_and_remember_their_call():
    corpus = clair.Corpus.from_texts(["a b"])
    index = clair.build_index(corpus, stem=False, progress=lambda *_: None)
    with pytest.raises(dataclasses.FrozenInstanceError):
        index.stemmer = "porter"
    with pytest.raises(ValueError, match="read-only"):
        index.tokens[0] = 1
    assert index.recipe.inputs == [corpus.recipe]
    assert index.recipe.same_call(plan(clair.build_index, corpus, stem=False, stop_words="auto"))
    assert not index.recipe.same_call(plan(clair.build_index, corpus))
    assert not index.recipe.same_call(plan(clair.build_index, clair.Corpus.from_texts(["a b"]), stem=False))


def test_the_wrong_kind_of_value_is_refused_with_the_way_to_the_right_one():
    with pytest.raises(clair.OptionError, match=r"index must be an Index, not .* Make one with build_index"):
        clair.cosine_similarities(["a"])
    with pytest.raises(clair.OptionError, match="corpus must be a Corpus"):
        clair.build_index(corpus=["a"])


def test_an_operation_that_returns_its_input_leaves_that_input_alone():
    network = clair.Network(("a", "b"), [0], [1])
    assert (clair.undirected(network).recipe.function, network.recipe.function) == ("undirected", None)


@pytest.mark.parametrize("descending", [False, True])
@pytest.mark.parametrize("cells", [["b", None, "A", "c"], [2, None, 1, 10], np.array([2, np.nan, 1, 10])])
def test_tables_sort_with_undefined_cells_last(cells, descending):
    order = clair.Table({"x": cells}).order("x", descending=descending).tolist()
    assert order == ([3, 0, 2, 1] if descending else [2, 0, 3, 1])


def test_text_stays_text_in_spreadsheets_terminals_and_scripts():
    table = clair.Table({"=name": ["=1+1", "a\x1b[2J,\n'b'"], "value": np.array([-1.5, np.nan])})
    rows = list(csv.reader(io.StringIO(table.to_csv())))
    assert rows == [["'=name", "value"], ["'=1+1", "-1.5"], ["a\x1b[2J,\n'b'", ""]]
    assert table.to_text().splitlines()[2].split() == ["a", "[2J,", "'b'", "–"]
    script = clair.Chart("x", "it's\nexit", [clair.Series("a'b", [1, 2], [3, None])], log_x=True).to_matlab()
    assert all(
        part in script for part in ("ylabel('it''s exit'", "'a''b'", "y = [3.0 nan];", "'xscale', 'log'")
    )


def test_a_failed_write_leaves_the_old_file_and_no_litter(tmp_path):
    path = tmp_path / "a.txt"
    path.write_text("old")
    with pytest.raises(clair.FileError, match=r"a\.txt: the disk is full"), replacing(path) as temporary:
        temporary.write_text("new")
        raise OSError(28, "No space left on device")
    assert [each.read_text() for each in tmp_path.iterdir()] == ["old"]


def test_blocks_come_in_order_and_cancelling_stops_them():
    assert list(map_blocks(pow, range(50), 2, progress=None, message="")) == [n * n for n in range(50)]
    started, threads = [], threading.active_count()

    def cancel(fraction, message):
        if fraction:
            raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        list(map_blocks(started.append, range(10_000), progress=cancel, message=""))
    assert (len(started) < 1000, threading.active_count()) == (True, threads)


def test_importing_is_lazy_and_never_loads_qt():
    code = """
import sys, clair_engine as clair, clair_engine.cli
clair_engine.cli.build()
assert not {"numba", "scipy"} & set(sys.modules)
[getattr(clair, name) for name in clair.__all__]
assert not {"PySide6", "pyqtgraph", "sklearn", "nltk", "networkx"} & set(sys.modules)
"""
    done = subprocess.run(
        [sys.executable, "-c", "import clair_engine" + code], capture_output=True, text=True
    )
    assert done.returncode == 0, done.stderr


def test_every_public_name_is_documented():
    manual = (ROOT / "docs" / "api.md").read_text(encoding="utf-8")
    assert [
        name for name in clair.__all__ if not getattr(clair, name).__doc__ or f"`{name}`" not in manual
    ] == []


def test_the_wheel_lists_every_package():
    listed = tomllib.loads((ROOT / "pyproject.toml").read_text())["tool"]["setuptools"]["packages"]
    found = [".".join(path.relative_to(ROOT).parent.parts) for path in ROOT.glob("clair_*/**/__init__.py")]
    assert sorted(listed) == sorted([*found, "clair_resources", "clair_resources.manual"])
