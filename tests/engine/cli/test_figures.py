import pytest
from click.testing import CliRunner

import clair_engine as clair
from clair_engine.cli import build


@pytest.fixture
def run(tmp_path, monkeypatch, samples):
    monkeypatch.chdir(tmp_path)
    clair.write_network(clair.random_network("barabasi-albert", 60), "hubs.gml")
    texts = str(samples / "elements")
    return lambda line: CliRunner().invoke(build(), [texts if it == "TEXTS" else it for it in line.split()])


@pytest.mark.parametrize(
    "line",
    [
        *(f"{name} hubs.gml" for name in ("layout", "communities", "convert", "stats", "rank", "degrees")),
        *(f"{name} hubs.gml" for name in ("power-law", "distances", "walk --steps 3")),
        *(f"{name} TEXTS" for name in ("network", "topics", "zipf", "heaps", "sweep", "lsi", "word-growth")),
        *(
            "trend TEXTS metal",
            "dispersion TEXTS metal",
            "compare TEXTS --by label",
            "network TEXTS --kind terms",
        ),
        *("draw poisson:mean=4", "regress -x 1,2,3 -y 2,3,5"),
    ],
)
def test_a_command_draws_its_result_and_tells_the_caption(run, tmp_path, line):
    result = run(f"{line} -o figure.svg --figure width=9")
    assert (result.exit_code, result.stdout) == (0, ""), result.output
    assert 'width="90mm"' in (tmp_path / "figure.svg").read_text() and "Made with Clair" in result.stderr


def test_options_reach_the_appearance_and_the_chart(run, tmp_path):
    run("layout hubs.gml -o hubs.svg --figure color=pagerank --figure edge-curve=0.5")
    assert ">PageRank:<" in (tmp_path / "hubs.svg").read_text()
    run("degrees hubs.gml -o degrees.m --figure cumulative=yes")
    assert "of this degree or more" in (tmp_path / "degrees.m").read_text()


def test_a_report_embeds_the_maps_of_the_items_asked_for(run, tmp_path):
    run("topics TEXTS -o study.clair")
    run("convert hubs.gml study.clair")
    run("project study.clair --report report.html --include topics")
    page = (tmp_path / "report.html").read_text()
    assert page.count("<iframe") == 1 and "<h2>network" not in page


@pytest.mark.parametrize(
    ("line", "message"),
    [
        ("layout missing.gml -o a.png", "only the window makes PNG"),
        ("layout hubs.gml -o a.m", "only a plot"),
        ("layout hubs.gml -o a.svg --figure wide=3", "no option 'wide'"),
        ("layout hubs.gml -o a.svg --figure width=broad", "width"),
        ("layout hubs.gml --figure width=3", "goes with -o"),
        ("stats hubs.gml --mixing -o a.svg", "has no figure"),
    ],
)
def test_a_slip_is_explained(run, line, message):
    result = run(line)
    assert result.exit_code and message in result.stderr
