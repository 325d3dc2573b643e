"""The Compare view. Each question takes at most five actions after import; they are numbered."""

import csv

import numpy as np
import pytest
from PySide6.QtCore import QPointF, Qt, QUrl
from PySide6.QtGui import QPainter, QPicture

import clair_engine as clair
from clair_gui.state.history import EDITED_TOPICS
from clair_gui.state.subject import Subject

SUBJECTS = {
    "bees": "bee honey hive clover pollen wax queen swarm nectar comb sting drone",
    "ships": "ship harbour sail anchor mast deck cargo tide rudder keel crew voyage",
    "bread": "bread flour oven yeast dough crust loaf baker rye knead crumb toast",
}


def sentence(random, subject):
    return " ".join(random.choice(SUBJECTS[subject].split(), 9)).capitalize() + "."


def topic_of(found, subject):
    return next(name for name in found.groups if name.split(",")[0].split()[0].lower() in SUBJECTS[subject])


def trends(pane):
    table = pane.groups.shown()
    return dict(zip(table["group"], table["trend"], strict=True))


def open_compare(user):
    user.pane("Topics")  # 1
    return user.pane("Topics", "Compare")  # 2


def click_at(user, plot, across, up):
    place = plot.view.mapFromScene(plot.item.vb.mapViewToScene(QPointF(across, up)))
    user.click(plot.view.viewport(), place.x(), place.y())


def keep_only(user, field, value):
    """Three actions: Filter, the field, the value."""
    menu = user.window.filter_button.menu()
    menu.aboutToShow.emit()
    next(action for action in menu.actions() if action.text().startswith(field)).trigger()
    user.settle()
    editor = user.dialog()
    [item] = editor.list.findItems(value, Qt.MatchFlag.MatchExactly)
    place = editor.list.visualItemRect(item).center()
    user.click(editor.list.viewport(), place.x(), place.y())
    editor.accept()


@pytest.fixture
def posts(user, tmp_path):
    """Ann turns from bees to ships in the course of a year, and Bo writes only of bread."""
    random, path = np.random.default_rng(0), tmp_path / "posts.csv"
    with path.open("w", newline="", encoding="utf-8") as file:
        writer = csv.writer(file)
        writer.writerow(["text", "author", "sent", "likes"])
        for day in range(270):
            subject = "bread" if day % 3 == 0 else "ships" if random.random() < day / 270 else "bees"
            author, likes = "<b>Bo" if subject == "bread" else "Ann", day % 7 + 2 * (subject == "bees")
            writer.writerow([sentence(random, subject), author, np.datetime64("2016-01-01") + day, likes])
    user.add("posts", clair.read_corpus(path))
    return open_compare(user)


def test_themes_by_decade_from_the_file_names_alone(user, tmp_path):
    random, folder = np.random.default_rng(0), tmp_path / "speeches"
    folder.mkdir()
    for number in range(30):
        subjects = ["bread", *("ships" if random.random() < number / 30 else "bees" for _ in range(7))]
        paragraphs = (" ".join(sentence(random, subject) for _ in range(12)) for subject in subjects)
        (folder / f"{1801 + 4 * number}-Speaker{chr(65 + number // 2)}.txt").write_text(
            "\n\n".join(paragraphs)
        )
    user.open(folder)
    pane = open_compare(user)
    found = pane.found
    assert (found.by, found.step, found.values[0], found.is_mixed) == ("year", "decade", "1800s", True)
    assert pane.form.editor("step").currentText() == "Automatic: decade"
    assert [trends(pane)[topic_of(found, each)] for each in SUBJECTS] == ["falling", "rising", ""]
    assert "N = 30" in pane.findings.text()
    labels = [text for _, _, text in axis_texts(pane.plot)]
    assert "1900" in labels


def axis_texts(plot):
    picture = QPicture()
    with QPainter(picture) as painter:
        return plot.item.getAxis("bottom").generateDrawSpecs(painter)[2]


def test_topics_by_author_and_by_month(user, posts):
    assert [each.name for each in posts.plot.chart.series] == ["<b>Bo (n = 90)", "Ann (n = 180)"]
    assert "The topics differ by author: χ²(2, N = 270) = 270.0, p < 0.001" in posts.findings.text()
    user.fill(posts.form, by="sent")  # 3
    assert (posts.found.step, len(posts.found.values), posts.plot.chart.dates) == ("month", 9, True)
    assert trends(posts)[topic_of(posts.found, "ships")] == "rising"
    user.workspace.undo()
    user.settle()
    assert posts.found.by == "author"


def test_the_same_for_one_author_only(user, posts):
    keep_only(user, "Author", "Ann")  # 3, 4, 5
    found = posts.found
    assert (found.by, found.step, len(found.ids), len(found.groups)) == ("sent", "month", 180, 2)
    assert trends(posts) == {topic_of(found, "bees"): "falling", topic_of(found, "ships"): "rising"}
    user.press("Clear")
    assert len(posts.found.ids) == 270


def test_the_inaugurals_by_decade(user, data):
    user.workspace.add("inaugural", clair.read_corpus(data / "corpora" / "inaugural"))
    pane = open_compare(user)
    assert (pane.found.by, pane.found.values[0], pane.found.values[-1]) == ("year", "1780s", "2020s")
    assert {"rising", "falling"} <= set(trends(pane).values())
    assert len(pane.plot.chart.series) == 4


def test_the_tweets_by_author_and_by_month_and_of_one_author(user, data):
    user.add("tweets", clair.sample_corpus(clair.read_corpus(data / "documents" / "tweets.tab.gz"), 1000))
    pane = user.pane("Topics", "Compare")  # 1, since so many texts open on their topics
    assert (pane.found.by, pane.found.values) == ("author", ("HillaryClinton", "realDonaldTrump"))
    assert pane.found.test()["cramers_v"] > 0.4
    user.fill(pane.form, by="time")  # 2
    assert (pane.found.step, pane.found.values[0], pane.found.values[-1]) == ("month", "2016-01", "2016-09")
    keep_only(user, "Author", "realDonaldTrump")  # 3, 4, 5
    corpus = Subject(user.workspace).corpus()
    assert {corpus[id].label for id in pane.found.ids} == {"realDonaldTrump"}
    assert pane.found.step == "month"
    assert "falling" in trends(pane).values()


@pytest.mark.parametrize(
    ("by", "show"),
    [
        ("author", None),
        ("author", "heat-map"),
        ("author", "stacked"),
        ("sent", None),
        ("sent", "stacked"),
        ("likes", None),
    ],
)
def test_any_mark_leads_to_its_documents_and_any_plot_exports(user, posts, by, show, tmp_path):
    user.fill(posts.form, by=by)
    user.fill(posts.form, show=show)
    found, chart, bees = posts.found, posts.plot.chart, topic_of(posts.found, "bees")
    value = {"author": "Ann", "sent": "2016-02", "likes": None}[by]
    if chart.grid is not None:
        place = chart.grid.columns.index(value), chart.categories.index(bees)
    elif bees in chart.categories:
        row = chart.categories.index(bees)
        place = (chart.series[0].y[row], row) if value is None else (chart.series[1].y[row] / 2, row + 0.2)
    else:
        number, point = [each.name for each in chart.series].index(bees), found.values.index(value)
        series = chart.series[number]
        place = series.x[point], chart.bases()[number][point] + series.y[point] / (1 + chart.stacked)
        place = place[::-1] if chart.horizontal else place
    click_at(user, posts.plot, *place)
    assert user.workspace.selection.ids == found.documents(bees, value) != ()
    for suffix in "svg", "csv":
        user.export(posts.plot, path := tmp_path / f"figure.{suffix}")
        assert all(text in path.read_text(encoding="utf-8") for text in (bees, chart.x_label, chart.y_label))


def test_the_reader_gives_a_cells_key_terms_summary_and_documents(user, posts):
    user.fill(posts.form, show="tables")
    bees = topic_of(posts.found, "bees")
    user.click_row(posts.cells, 2 * posts.found.groups.index(bees) + 1)
    reader, ids = user.window.inspector, user.workspace.selection.ids
    assert reader.heading.text() == f"{bees} · Ann"
    links = [text for text, _ in reader.digest.page.links]
    assert {text.lower() for text in links[:12]} == set(SUBJECTS["bees"].split())
    assert "SUMMARY" in reader.digest.toPlainText()
    reader.digest.anchorClicked.emit(QUrl("12"))
    user.settle()
    selection = user.workspace.selection
    assert selection.ids[0] in ids
    assert Subject(user.workspace).corpus()[selection.ids[0]].text[slice(*selection.spans[0])] == links[12]


def test_lines_follow_the_users_edits_and_picks(user, posts):
    user.fill(posts.form, by="sent")
    subject = Subject(user.workspace)
    topics = subject.topics().renamed(0, "Mine").recoloured(0, "#123456").with_hidden([1])
    subject.replace(EDITED_TOPICS, topics, "Edit Topics")
    user.settle()
    colours = {each.name: each.colour for each in posts.plot.chart.series}
    assert colours == {"Mine": "#123456", topics.names[2]: topics[2].colour}
    user.click_row(posts.groups, posts.groups.shown()["group"].index("Mine"))
    assert [each.name for each in posts.plot.chart.series] == ["Mine"]
    user.press("Draw the Usual Ones")
    assert len(posts.plot.chart.series) == 2


def test_other_groups_are_found_or_asked_for(user, posts):
    user.fill(posts.form, groups="/communities")
    assert posts.found.noun == "community"
    user.fill(posts.form, groups="author")
    assert posts.found.groups == ("<b>Bo", "Ann")
    user.fill(posts.form, groups="/clusters")
    user.press("Find Clusters", posts)
    assert user.pane("Topics", "Compare").found.noun == "cluster"


def test_labels_go_by_the_name_of_their_column(user, posts, tmp_path):
    user.add("labelled", clair.read_corpus(tmp_path / "posts.csv", label_column="author"))
    pane = open_compare(user)
    user.fill(pane.form, by="label")
    assert pane.form.editor("by").currentText() == "author (label)"
    assert "The topics differ by author" in pane.findings.text()
    keep_only(user, "Author", "Ann")
    assert [chip.text for chip in pane.filter_bar.chips] == ["Author (label): Ann"]


def test_a_corpus_without_fields_is_told_what_it_needs(user):
    user.add("plain", clair.Corpus.from_texts(["Red fox.", "Blue hen."]))
    assert "no labels or fields" in user.pane("Topics", "Compare").notice.text.text()


def test_term_trends_have_the_same_axis_of_time(user, posts):
    user.fill(posts.form, by="sent")
    plots = user.pane("Terms", "Plots")
    user.fill(plots.form, by="sent")
    user.fill(plots.form, step="month")
    assert plots.plot.chart.dates
    assert np.array_equal(plots.plot.chart.series[0].x, posts.plot.chart.series[0].x)
    series = plots.plot.chart.series[0]
    click_at(user, plots.plot, series.x[1], series.y[1])
    selection, corpus = user.workspace.selection, Subject(user.workspace).corpus()
    february = [each for each in corpus if each.metadata["sent"].startswith("2016-02")]
    assert (
        selection.ids == tuple(each.id for each in february if selection.terms[0] in each.text.lower()) != ()
    )
