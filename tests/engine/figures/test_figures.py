import subprocess
import sys

import networkx as nx
import numpy as np
import pytest
from hypothesis import given, settings, strategies as st
from lxml import etree
from scipy.spatial.distance import pdist

import clair_engine as clair
from clair_engine.figures.camera import overlaps
from clair_engine.figures.colouring import colour_numbers
from clair_engine.figures.figure import Figure, Sheet
from clair_engine.figures.legend import Entry, Legend
from clair_engine.figures.metrics import width_of
from clair_engine.figures.network import scene as scenes, styling
from clair_engine.figures.network.labels import place_labels
from clair_engine.figures.plot.marks import shading_pixels
from clair_engine.figures.plot.scene import PlotScene
from clair_engine.figures.surface import Font
from clair_engine.figures.svg import SvgSurface
from clair_engine.figures.theme import DARK, LIGHT, rgb
from clair_engine.figures.writing import drawing_of


def svg_of(value, folder, *results, **options):
    clair.write_figure(value, folder / "figure.svg", results, **options)
    return etree.parse(folder / "figure.svg").getroot()


def texts_of(svg):
    return [each.text for each in svg.iter("{*}text") if not each.get("aria-hidden")]


def colours_of(network, *results, **look):
    scene = drawing_of(network, results, clair.Appearance(**look)).scene
    return dict(
        zip(network.nodes, (scene.colouring.colour(it, LIGHT) for it in scene.colouring.groups), strict=True)
    )


def labels_of(scene, width=700, height=400):
    camera, nodes = scene.fitting(width, height), np.arange(len(scene.positions))
    points = camera.to_screen(scene.positions)
    return camera, list(place_labels(scene, nodes, points, scene.radii(camera), camera, width_of))


def test_a_network_has_its_size_its_marks_and_a_caption(club, tmp_path):
    caption = clair.write_figure(
        club, tmp_path / "club.svg", width=3.5, height=3, unit="in", title="The club"
    )
    svg = etree.parse(tmp_path / "club.svg").getroot()
    assert (svg.get("width"), svg.get("height")) == ("88.9mm", "76.2mm")
    assert len(svg.findall(".//{*}circle")) >= 34 and len(svg.findall(".//{*}path")) >= 78
    assert {"The club", "Community:", "Size: Degree"} <= set(texts_of(svg))
    assert (
        caption.startswith("Network of 34 nodes and 78 edges.")
        and "Leiden; resolution: 1; seed: 0" in caption
    )


def test_a_layout_is_drawn_with_its_network_or_else_alone(club, tmp_path):
    layout = clair.layout(club, "circle")
    assert len(svg_of(layout, tmp_path).findall(".//{*}path")) >= 78
    clair.Project({"layout": layout}).save(tmp_path / "kept.clair")
    reopened = clair.Project.open(tmp_path / "kept.clair")["layout"]
    assert not drawing_of(reopened).scene.sources.size
    assert drawing_of(reopened, [club]).scene.sources.size == 78


def test_no_qt_is_loaded(tmp_path):
    code = "import sys, clair_engine as c; c.write_figure(c.random_network('watts-strogatz', 20), 'a.html');"
    code += "assert not [name for name in sys.modules if name.startswith(('PySide', 'pyqtgraph'))]"
    subprocess.run([sys.executable, "-c", code], cwd=tmp_path, check=True)


def test_a_map_names_its_topics_and_takes_a_field(topics, tmp_path):
    assert topics.names[0].split(", ")[0] in texts_of(svg_of(topics.map(), tmp_path))
    look = clair.Appearance(colour="label", names={"Halogens": "Salt makers"}, labels=False)
    texts = texts_of(svg_of(topics, tmp_path, appearance=look, legend="right"))
    assert "Salt makers" in texts and topics.names[0].split(", ")[0] not in texts


def test_a_category_keeps_its_colour_in_a_part_and_on_the_map(club, topics):
    officers = [
        node for node, side in zip(club.nodes, club.node_attributes["club"], strict=True) if side == "Officer"
    ]
    part = clair.neighbourhood(club, officers, 0)
    assert colours_of(part, club, colour="club").items() <= colours_of(club, colour="club").items()
    assert colours_of(part, colour="club") != colours_of(part, club, colour="club")
    network = clair.cosine_similarities(topics.index).network()
    dots = drawing_of(topics, appearance=clair.Appearance(colour="label")).scene.colouring
    assert list(colours_of(network, colour="label").values()) == [
        dots.colour(it, LIGHT) for it in dots.groups
    ]


@pytest.mark.parametrize(("colour", "tick"), [("age", "30"), ("joined", "1980"), ("pagerank", "0.06")])
def test_numbers_and_dates_get_a_colour_bar(club, tmp_path, colour, tick):
    svg = svg_of(club, tmp_path, appearance=clair.Appearance(colour=colour, labels=False))
    assert tick in texts_of(svg) and len({each.get("fill") for each in svg.iter("{*}rect")}) > 40


def test_the_highest_numbers_stand_out_most_and_a_few_giants_do_not_flatten_the_rest():
    colouring = colour_numbers(np.geomspace(1, 1e6, 60), "Degree")
    assert len(set(colouring.groups.tolist())) == 48
    for theme in LIGHT, DARK:
        lowest, highest = (
            abs(sum(rgb(colouring.colour(it, theme))) - sum(rgb(theme.paper))) for it in (0, 47)
        )
        assert highest > lowest


@pytest.mark.parametrize("count", [60, 140, 2000])
def test_labels_stay_apart_and_inside_and_the_hubs_have_theirs(count):
    random = np.random.default_rng(count)
    network = clair.Network(tuple(f"a node with the number {n}" for n in range(count)), [], [])
    positions = random.normal(size=(count, 2)) ** 3
    sizes = 1 / (1 + np.hypot(*positions.T))  # the hubs are where it is most crowded
    camera, labels = labels_of(styling.scene_of(network, positions, sizes=sizes))
    boxes = np.array([each.box for each in labels])
    assert camera.holds(boxes).all() and overlaps(boxes, boxes).sum() == len(boxes)
    assert set(np.argsort(-sizes)[:5].tolist()) <= {each.node for each in labels}


def test_labels_are_counted_forced_and_taken_from_a_column(club):
    look = clair.Appearance(label="id", label_count=3, labelled={33: False, 11: True})
    assert {each.lines[0] for each in labels_of(drawing_of(club, appearance=look).scene)[1]} == {
        "11",
        "0",
        "32",
    }
    off = clair.Appearance(labels=False, labelled={11: True})
    assert [each.node for each in labels_of(drawing_of(club, appearance=off).scene)[1]] == [11]


def test_edges_and_outlines_follow_the_appearance(club, tmp_path):
    look = clair.Appearance(colour="club", edge_curve=0.5, edge_width=2, edge_opacity=0.25, outlines=True)
    svg = svg_of(club, tmp_path, appearance=look)
    curved = [each for each in svg.iter("{*}path") if "Q" in each.get("d")]
    assert len(curved) == 78 and len(svg.findall(".//{*}polygon")) == 2
    assert ("2", "0.25") in {
        (it.getparent().get("stroke-width"), it.getparent().get("stroke-opacity")) for it in curved
    }


def test_too_many_edges_are_cut_to_the_strongest_and_the_legend_says_so(monkeypatch):
    monkeypatch.setattr(scenes, "MOST_EDGES", 2)
    scene = styling.scene_of(clair.Network(tuple("abcd"), [0, 1, 2], [1, 2, 3], [1, 9, 5]), np.zeros((4, 2)))
    assert scene.weights.tolist() == [9, 5, 1]
    assert scene.notes == ["Drawing the strongest 2 of 3 edges; measures use all"]


def test_a_long_legend_gives_way():
    entries = [Entry(f"a group with a long name, {n}", "#000000", group=n) for n in range(20)]
    legend = Legend(entries, width_of, 300, 60)
    assert legend.height <= 60 and legend.left_out == entries[-len(legend.left_out) :]


def test_text_stays_text(tmp_path):
    names = ("<b>x</b> & y", "東京", "Москва\x07")
    svg = svg_of(clair.Network((1, 2, 3), [0, 1], [1, 2], labels=names), tmp_path, title="]]></svg>")
    assert {"<b>x</b> & y", "東京", "Москва", "]]></svg>"} <= set(texts_of(svg))


@pytest.mark.parametrize("suffix", [".gexf", ".graphml"])
def test_a_network_file_carries_the_look_and_the_results(club, tmp_path, suffix):
    layout = clair.layout(club)
    clair.write_figure(
        club, tmp_path / f"club{suffix}", [layout], appearance=clair.Appearance(size="pagerank")
    )
    read = clair.read_network(tmp_path / f"club{suffix}")
    columns = read.node_attributes
    assert (
        np.array_equal(read.positions, layout.positions) and columns["club"] == club.node_attributes["club"]
    )
    assert list(columns["color"]) == list(colours_of(club).values())
    assert np.argmax(columns["size"]) == np.argmax(columns["pagerank"]) and "community" in columns
    if suffix == ".gexf":
        assert {"color", "size", "position"} <= nx.read_gexf(tmp_path / "club.gexf").nodes["0"]["viz"].keys()


@pytest.mark.parametrize(
    ("name", "options", "message"),
    [
        ("a.png", {}, "only the window makes PNG"),
        ("a.jpg", {}, "cannot be saved as .jpg"),
        ("a.svg", {"width": 500}, "from 2.54 to 203.2 cm"),
        ("a.svg", {"view": (1, 1, 0, 0)}, "four numbers"),
        ("a.svg", {"appearance": clair.Appearance(colour="clubs")}, "club"),
        ("a.svg", {"appearance": clair.Appearance(colour="topic")}, "find_topics"),
    ],
)
def test_what_cannot_be_drawn_is_explained(club, tmp_path, name, options, message):
    with pytest.raises(clair.ClairError, match=message):
        clair.write_figure(club, tmp_path / name, **options)
    assert not list(tmp_path.iterdir())


def test_an_appearance_is_checked():
    for odd in (
        {"colours": {"a": 'red"/><script>'}},
        {"palette": "plaid"},
        {"edge_curve": 2},
        {"largest": "big"},
    ):
        with pytest.raises(clair.OptionError):
            clair.Appearance(**odd)


# Layouts


def test_groups_get_discs_of_their_own(club):
    positions, sides = (
        clair.layout(club, "groups", by="club").positions,
        np.array(club.node_attributes["club"]),
    )
    middles = {side: positions[sides == side].mean(axis=0) for side in set(sides)}
    assert [
        min(middles, key=lambda side: np.hypot(*(middles[side] - at))) for at in positions
    ] == sides.tolist()


def test_two_modes_stand_in_two_columns(club):
    network = clair.Network(tuple("abcxy"), [0, 1, 2], [4, 3, 4], node_attributes={"mode": (1, 1, 1, 2, 2)})
    x, y = clair.layout(network, "columns").positions.T
    assert x[0] == x[1] == x[2] < x[3] == x[4]
    assert (y[1] > y[0]) == (y[1] > y[2]) == (y[3] > y[4])  # no edges cross
    with pytest.raises(clair.OptionError, match="two-mode"):
        clair.layout(club, "columns")


@pytest.mark.parametrize("seed", range(3))
def test_spreading_opens_the_crowd_and_separating_ends_all_overlaps(seed):
    random = np.random.default_rng(seed)
    crowded = clair.Layout(tuple(range(300)), random.normal(size=(300, 2)) ** 3, "force", 0).moved(
        {0: (0, 0)}
    )
    assert np.median(pdist(crowded.spread(0.8).positions)) > 2 * np.median(pdist(crowded.positions))
    radii = random.uniform(0.1, 0.3, 300)
    apart = crowded.separated(radii)
    first, second = np.triu_indices(300, 1)
    assert (pdist(apart.positions) > 0.97 * (radii[first] + radii[second])).all()
    assert apart.positions[0].tolist() == [0, 0]


# Plots


class Boxes(SvgSurface):
    """Notes the ends of each text."""

    def text(self, x, y, text, font, colour, *, halo="", angle=0):
        length, turn = width_of(text, Font(font.size, font.bold)), np.radians(angle)
        self.ends += [(x, y), (x + length * np.cos(turn), y + length * np.sin(turn))]
        self.texts.append(text)


NAMES = st.lists(st.text("abcdefghWM ", min_size=1, max_size=45).filter(str.strip), min_size=1, max_size=25)


@settings(max_examples=40, deadline=None, derandomize=True)
@given(NAMES, st.sampled_from(["bars", "line", "points", "grid"]), st.floats(8, 20), st.floats(1e-6, 1e9))
def test_no_label_of_a_plot_is_cut(names, style, width, size):
    values = size * np.arange(1, len(names) + 1)
    if style == "grid":
        grid = clair.Grid("count", names, np.tile(values, (3, 1)), np.zeros((3, len(names)), int))
        chart = clair.Chart(
            "rows", names[0], [], categories=["one", "two", names[-1]], horizontal=True, grid=grid
        )
    else:
        chart = clair.Chart(
            names[0], names[-1], [clair.Series("s", range(len(names)), values, style)], categories=names
        )
    figure = Figure(
        PlotScene(chart), Sheet(width, font_size=8.25, legend="none")
    )  # at which nothing is scaled
    surface = Boxes(figure.width, figure.height)
    surface.ends, surface.texts = [], []
    figure.draw(surface)
    ends = np.array(surface.ends)
    assert (ends >= 0).all() and (ends <= (figure.width, figure.height)).all()
    assert not any("…" in text for text in surface.texts)


def results_with_plots(club, index):
    degrees, pairs = clair.degree_distribution(club), clair.cosine_similarities(index)
    zipfian = clair.distribution("zipfian", alpha=1, size=50)
    return [
        *(clair.zipf(index), clair.heaps(index), clair.dispersion(index, "metal"), clair.build_lsi(index)),
        *(clair.trend(index, "metal", by="label"), clair.word_growth(index), clair.threshold_sweep(pairs)),
        *(
            degrees,
            clair.fit_power_law(degrees),
            clair.network_statistics(club),
            clair.random_walk(club, steps=5),
        ),
        *(clair.communities(club), clair.communities(club, "cnm"), clair.centrality(club, "pagerank")),
        *(
            zipfian,
            clair.fit_distribution(zipfian.sample(500, 0)),
            clair.linear_regression([1, 2, 3], [2, 4, 7]),
        ),
        *(
            clair.linked_similarities(pairs, pairs.network(0.2)),
            clair.threshold_sweep(pairs).chart("degrees"),
        ),
        clair.compare_groups(index.corpus, clair.find_topics(index), "label"),
    ]


def test_every_result_with_a_plot_is_drawn_and_written_for_matlab(club, topics, tmp_path):
    for result in results_with_plots(club, topics.index):
        chart = result if isinstance(result, clair.Chart) else result.chart()
        assert chart.y_label in " ".join(texts_of(svg_of(result, tmp_path, width=8.5))), result
        assert "hold off;" in chart.to_matlab()
    clair.write_figure(result, tmp_path / "plot.html")
    assert "<svg" in (tmp_path / "plot.html").read_text()


def test_a_cumulative_plot_counts_each_degree_or_more(club):
    x, y = clair.degree_distribution(club).chart(cumulative=True).series[0].arrays()
    degrees = np.array([degree for _, degree in club.to_networkx().degree])
    assert y.tolist() == [(degrees >= each).sum() for each in x]


def test_a_sweep_shades_each_count_at_its_threshold_and_degree():
    star = clair.Network(tuple(range(41)), [0] * 40, range(1, 41), [0.1] * 30 + [0.3] * 10)
    chart = clair.threshold_sweep(clair.edge_similarities(star), [0.1, 0.2, 0.3]).chart("degrees")
    pixels, (left, bottom, right, top) = shading_pixels(chart.shading, False)

    def is_shaded(threshold, degree):
        shares = (threshold - left) / (right - left), (np.log10(degree) - bottom) / (top - bottom)
        return bool(pixels[int(shares[0] * 499), int(shares[1] * 499), 3])

    assert [is_shaded(0.1, 40), is_shaded(0.3, 40), is_shaded(0.3, 10), is_shaded(0.1, 10)] == [
        True,
        False,
        True,
        False,
    ]
