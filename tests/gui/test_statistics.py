import csv

import numpy as np
import pytest
from PySide6.QtCore import QPointF
from PySide6.QtWidgets import QApplication

import clair_engine as clair
from clair_engine.table import display
from clair_gui.panes.statistics import PANES, details, overview, sweep

# A directed triangle with a tail that leaves the collection, and a node on its own.
SITE = clair.Network(("a", "b", "c", "EX1", "<b>lone"), [0, 1, 2, 2], [1, 2, 0, 3], directed=True)


def figure(pane, name, column=1):
    return next(card.rows[name][column].text() for card in pane.cards if name in card.rows)


def rows(path):
    return list(csv.DictReader(path.read_text("utf-8-sig").splitlines()))


def click_plot(user, plot, x, y):
    place = plot.view.mapFromScene(plot.item.vb.mapViewToScene(QPointF(x, y)))
    user.click(plot.view.viewport(), place.x(), place.y())


def test_the_overview_shows_and_exports_every_figure_beside_random_networks(elements, tmp_path):
    pane = elements.pane("Statistics", "Overview")
    expected = clair.compare_with_random(pane.subject.network())
    assert {*pane.tiles, *(name for card in pane.cards for name in card.rows)} >= {
        *expected.observed.figures()
    }
    assert pane.tiles["density"].value.text() == display(expected.observed.density)
    assert figure(pane, "mean_path") == display(expected.observed.mean_path)
    assert figure(pane, "transitivity", 2) == display(
        np.mean([each.transitivity for each in expected.random])
    )
    assert pane.plot.chart.series[0].arrays()[1].sum() == expected.observed.nodes
    elements.press("Copy Figures")
    assert f"triangles\t{expected.observed.triangles}\t" in QApplication.clipboard().text()
    elements.choose_file(tmp_path / "figures.csv")
    elements.press("Export Figures…")
    saved = {row["measure"]: row["value"] for row in rows(tmp_path / "figures.csv")}
    assert float(saved["small_world"]) == expected.small_world


def test_estimates_are_marked_and_a_large_comparison_waits_to_be_asked(user, monkeypatch):
    monkeypatch.setattr(overview, "QUICK", 1000)
    user.add("large", clair.random_network("barabasi-albert", 600))
    pane = user.pane("Statistics", "Overview")
    assert figure(pane, "mean_path", 2) == ""
    user.fill(pane.form, samples=500)
    assert (figure(pane, "diameter")[0], figure(pane, "mean_path")[0]) == ("≥", "≈")
    user.press("Compare with Random")
    assert figure(pane, "mean_path", 2)[0] == "≈"
    user.command("undo")
    user.command("undo")
    assert figure(pane, "diameter").isdigit()


def test_the_import_report_is_shown_and_undefined_figures_are_dashes(user):
    user.add("bare", clair.Network(("a", "b"), [], [], report=("<i>Two</i> loops were dropped.",)))
    pane = user.pane("Statistics", "Overview")
    assert pane.report.toPlainText() == "<i>Two</i> loops were dropped."
    assert {figure(pane, "diameter"), figure(pane, "transitivity")} == {"–"}


def test_degrees_are_drawn_in_each_form_with_their_fits(user):
    network = clair.random_network("barabasi-albert", 400, directed=True)
    user.add("hubs", network)
    pane = user.pane("Statistics", "Degrees")
    user.fill(pane.form, bootstrap=20, direction="in", drawn="all")
    degrees = clair.degree_distribution(network, "in")
    fits = [
        clair.fit_power_law(degrees, each, bootstrap=20)
        for each in ("discrete", "newman", "cumulative", "regression")
    ]
    assert pane.fits.shown()["alpha"] == [fit.alpha for fit in fits]
    assert pane.verdict.text().startswith(fits[0].verdict.replace("for values", "for degrees"))
    observed, fitted = pane.plot.chart.series[:2]
    assert (observed.y[0], fitted.x[0], fitted.y[0]) == (400, fits[0].x_min, pytest.approx(fits[0].tail))
    tested = pane.subject.held("power law")
    user.fill(pane.form, counting="log-binned")
    assert (pane.counts.shown()["from"][:3].tolist(), len(pane.plot.chart.series)) == ([1, 2, 4], 5)
    assert pane.subject.held("power law") is tested
    user.fill(pane.form, x_min=10_000)
    assert "two different values" in pane.fitting.notice.text.text()
    assert pane.ready and len(pane.plot.chart.series) == 1


def test_a_community_is_named_selected_and_exported_with_its_history(elements, tmp_path):
    pane = elements.pane("Statistics", "Communities")
    elements.fill(pane.form, method="cnm")
    found = clair.name_like_topics(
        pane.subject.index(), clair.communities(pane.subject.network(), method="cnm")
    )
    assert tuple(pane.groups.shown()["name"]) == found.names
    elements.click_row(pane.groups, 1)
    assert set(elements.workspace.selection.ids) == found.groups[1]
    assert len(pane.map.canvas.scene.selected) == found.sizes[1]
    assert max(pane.history.shown()["modularity"]) == pytest.approx(found.modularity)
    elements.choose_file(tmp_path / "elements.joins")
    elements.press("Export Members…")
    assert len((tmp_path / "elements.joins").read_text().splitlines()) == len(found.joins)
    elements.command("undo")
    assert pane.subject.communities().method == "leiden" and not pane.tabs.isTabVisible(2)


def test_weak_and_strong_components(user):
    user.add("site", SITE)
    pane = user.pane("Statistics", "Communities")
    for kind, sizes in ("weak", [4, 1]), ("strong", [3, 1, 1]):
        user.fill(pane.form, kind=kind)
        assert pane.groups.shown()["nodes"].tolist() == sizes
    user.click_row(pane.groups, 0)
    assert user.workspace.selection.ids == ("a", "b", "c")


def test_a_click_on_the_sweep_sets_the_threshold_and_its_series_is_exported(elements, tmp_path, monkeypatch):
    monkeypatch.setattr(sweep, "QUICK", 1000)
    pane = elements.pane("Statistics", "Sweep")
    elements.fill(pane.form, own=True, first=0.05, last=0.2, step=0.05)
    elements.press("Start the Sweep")
    pairs, before = pane.subject.similarities(), pane.subject.network().edge_count
    expected = clair.threshold_sweep(pairs, [0.05, 0.1, 0.15, 0.2])
    assert pane.table.shown().records() == expected.table().records()
    assert f"breaks up at {expected.breakup:g}" in pane.about.text()
    elements.fill(pane.form, upper="triangles")
    assert list(pane.upper_plot.chart.series[0].y) == [row.triangles for row in expected]
    click_plot(elements, pane.giant, 0.16, 30)
    assert pane.subject.network().edge_count == pairs.count(0.15) != before
    elements.command("undo")
    assert pane.subject.network().edge_count == before

    table, counts, networks = pane.exports.menu().actions()
    for action, name in (table, "sweep.stats"), (counts, "counts.csv"), (networks, "series"):
        elements.choose_file(tmp_path / name)
        action.trigger()
    elements.press("Choose a Folder…")
    assert (tmp_path / "sweep.stats").read_text().startswith("threshold nodes edges diameter lcc")
    assert sum(int(row["nodes"]) for row in rows(tmp_path / "counts.csv")) == 4 * pairs.pairs.node_count
    assert clair.read_network(tmp_path / "series" / "network-0.10.graphml").edge_count == pairs.count(0.1)
    elements.fill(pane.form, last=0.0)
    assert "range that rises" in pane.notice.text.text()


def test_details_of_paths_and_triangles(user, tmp_path, monkeypatch):
    monkeypatch.setattr(details, "MOST_COLUMNS", 2)
    user.add("site", SITE)
    pane = user.pane("Statistics", "Details")
    assert pane.distances.shown()["pairs"].tolist() == [4, 4, 1]
    user.fill(pane.form, kind="matrix")
    assert [pane.matrix.model.text(row, 1) for row in range(5)] == ["0", "2", "1", "–", "–"]
    user.choose_file(tmp_path / "matrix.csv")
    user.press("Export…", pane.matrix)
    assert (pane.matrix.model.columnCount(), rows(tmp_path / "matrix.csv")[0]["EX1"]) == (3, "3")
    user.fill(pane.form, kind="clustering")
    click_plot(user, pane.clustering_plot, 3, 1 / 3)
    assert user.workspace.selection.ids == ("c",)
    user.fill(pane.form, kind="triangles")
    user.click_row(pane.triangles, 0)
    assert user.workspace.selection.ids == ("a", "b", "c")


def test_links_are_counted_and_set_against_similarities(elements):
    pane = elements.pane("Statistics", "Links")
    links = clair.hyperlink_network(pane.subject.corpus())
    for either in False, True:
        elements.fill(pane.form, either=either)
        expected = clair.linked_similarities(pane.subject.similarities(), links, directed=not either)
        assert pane.tiles["linked"].value.text() == display(expected.linked_mean)
    elements.add("cosines", clair.Network(("a", "b", "c"), [0, 1, 2], [1, 2, 0], [0.2, 0.4, 0.9]))
    elements.add("site", SITE)
    elements.pane("Statistics", "Links")
    assert [pane.tiles[name].value.text() for name in ("internal", "external", "linked")] == ["3", "1", "–"]
    elements.fill(pane.form, against="cosines")
    elements.workspace.rename("cosines", "weights")
    elements.settle()
    assert pane.tiles["linked"].value.text() == "0.5000"


def test_a_reopened_project_computes_nothing_again(elements, tmp_path):
    elements.fill(elements.pane("Statistics", "Degrees").form, bootstrap=10)
    for pane in PANES:
        elements.pane("Statistics", pane.title)
    elements.choose_file(tmp_path / "study.clair")
    elements.command("save")
    saved = {name: value.recipe for name, value in elements.workspace.state.items.items()}
    elements.new_window()
    elements.open(tmp_path / "study.clair")
    assert all(elements.pane("Statistics", pane.title).ready for pane in PANES)
    assert {name: value.recipe for name, value in elements.workspace.state.items.items()} == saved


@pytest.mark.parametrize(
    "item",
    [
        clair.Network((), [], []),
        clair.Network((1,), [0], [0], [2.0], directed=True),
        clair.Network((1, 2, 3), [0, 1], [1, 2], [-1.0, 0.0]),
        clair.Corpus.from_texts(["", "?"]),
    ],
    ids=["empty", "loop", "negative", "no words"],
)
def test_every_view_shows_or_explains_a_degenerate_item(user, item):
    user.add("odd", item)
    for view in PANES:
        pane = user.pane("Statistics", view.title)
        assert pane.ready or pane.notice.text.text()
        for kind in details.KINDS if view.title == "Details" else ():
            user.fill(pane.form, kind=kind)
            assert pane.ready or pane.notice.text.text()
