"""A new format is one module, and a new centrality one entry: everything else follows from them."""

import subprocess
import sys

import numpy as np
import pytest
from click.testing import CliRunner

import clair_engine as clair
from clair_engine.cli import build
from clair_engine.network.formats import files
from clair_engine.network.formats.entry import NetworkFormat
from clair_engine.network.measures.centrality import MEASURES, Measure

pytestmark = pytest.mark.filterwarnings("ignore:.*has no effect")  # some tests pass every option

STAR = clair.Network(("hub", "a", "b", "c"), [0, 0, 0], [1, 2, 3], [1, 2, 3])
FORMAT_MODULE = """
from clair_engine.network.formats.entry import NetworkFormat

def read(text, listing, columns):
    for line, row in enumerate(text.splitlines()[1:], 2):
        ends = row.split(" knows ")
        for end in ends:
            if end not in listing.numbers:
                listing.declare(end, {}, line)
        listing.edge(*(listing.numbers[end] for end in ends), {}, line)

def write(network):
    yield "ACQUAINTANCES"
    yield from (f"{edge['source']} knows {edge['target']}" for edge in network.edge_table())

FORMAT = NetworkFormat(name="who", title="Who knows whom", suffixes=(".who",), read=read, write=write,
    recognises=lambda opening: opening.startswith("ACQUAINTANCES"))
"""
USING_THE_FORMAT = """
import pathlib
from clair_engine.network import formats
formats.__path__.append(".")

import clair_engine as clair
from clair_engine.cli import build
from clair_engine.network.formats.files import written_suffixes

assert list(clair.network_formats().items())[-1] == ("who", ("Who knows whom", (".who",)))
assert written_suffixes()[".who"] == "Who knows whom"
pathlib.Path("in.txt").write_text("ACQUAINTANCES\\nAnn Lee knows Bo\\nBo knows Cy\\n")
assert clair.is_network_file("in.txt")
assert clair.read_network("in.txt").nodes == ("Ann Lee", "Bo", "Cy")
build().main(["convert", "in.txt", "out.who", "--format", "who"])
"""


def test_a_new_format_takes_one_module(tmp_path):
    (tmp_path / "who.py").write_text(FORMAT_MODULE)
    done = subprocess.run(
        [sys.executable, "-c", USING_THE_FORMAT], cwd=tmp_path, capture_output=True, text=True
    )
    assert done.returncode == 0, done.stderr
    assert (tmp_path / "out.who").read_text() == (tmp_path / "in.txt").read_text()


def test_formats_keep_their_order():
    assert list(clair.network_formats())[:7] == ["graphml", "gexf", "gml", "pajek", "csv", "edgelist", "cos"]


def test_a_format_without_a_writer_is_not_offered_for_saving(tmp_path, monkeypatch):
    entry = NetworkFormat(name="old", title="Old", suffixes=(".old",), read=files.FORMATS["gml"].read)
    monkeypatch.setitem(files.FORMATS, "old", entry)
    assert "old" in clair.network_formats() and ".old" not in files.written_suffixes()
    with pytest.raises(clair.FileError, match="does not write it"):
        clair.write_network(STAR, tmp_path / "star.old")


def test_a_new_measure_takes_one_entry(tmp_path, monkeypatch):
    entry = Measure(
        "Place", "How late a node comes.", lambda run: np.arange(run.network.node_count) * run.jump, ("jump",)
    )
    monkeypatch.setitem(MEASURES, "place", entry)
    assert clair.centrality_measures()["place"] == "How late a node comes."
    assert clair.centrality(STAR, "place", jump=0.5).top(1) == [("c", 1.5)]
    with pytest.raises(clair.OptionError, match="no weighted form"):
        clair.centrality(STAR, "place", weighted=True)
    clair.write_network(STAR, path := str(tmp_path / "star.gml"))
    ranked = CliRunner().invoke(
        build(), ["rank", path, "-m", "place,degree", "--weighted", "--jump", "1", "--csv"]
    )
    assert ranked.stdout.splitlines()[:2] == ["id,label,place,degree", "c,c,3.0,1.0"]
    assert "place" in CliRunner().invoke(build(), ["rank", "--help"]).stdout


@pytest.mark.parametrize("measure", MEASURES)
def test_an_option_that_a_measure_does_not_take_changes_nothing(measure):
    network = clair.random_network("gnm", 20, edges=70, directed=True, weighted=True)
    options = {"normalized": False, "jump": 0.5, "variant": "clairlib", "samples": 5, "seed": 3}
    others = {name: option for name, option in options.items() if name not in MEASURES[measure].takes}
    assert dict(clair.centrality(network, measure, **others)) == dict(clair.centrality(network, measure))
