"""Topics and meaning in the other tabs."""

import numpy as np
import pytest

import clair_engine as clair
from clair_engine.text import meaning
from clair_gui.state.history import EDITED_TOPICS
from clair_gui.state.subject import Subject

SUBJECTS = [
    "bee honey hive clover pollen wax queen swarm nectar comb sting drone",
    "ship harbour sail anchor mast deck cargo tide rudder keel crew voyage",
    "bread flour oven yeast dough crust loaf baker rye knead crumb toast",
    "star planet orbit comet moon galaxy telescope nebula eclipse meteor lunar solar",
]
needs_meaning = pytest.mark.skipif(not meaning.is_installed(), reason='needs the extra "meaning"')


def posts(each):
    random = np.random.default_rng(0)
    texts = [" ".join(random.choice(words.split(), 9)) + "." for words in SUBJECTS * each]
    return clair.Corpus(tuple(clair.Document(str(n), str(n), text) for n, text in enumerate(texts, 50_000)))


def edit_topics(user):
    """Rename and recolour the first topic, and hide the second."""
    subject = Subject(user.workspace)
    topics = subject.topics().renamed(0, "Mine").recoloured(0, "#123456").with_hidden([1])
    subject.replace(EDITED_TOPICS, topics, "Edit Topics")
    user.settle()
    return topics


def test_a_mixed_corpus_is_summarised_by_topic_unless_there_is_a_query(user):
    user.add("posts", posts(50))
    pane = user.pane("Summary", "Summary")
    topics = edit_topics(user)
    assert [each.heading for each in pane.prose.sections] == ["Mine", *topics.names[2:]]
    assert {len(each.summary.sentences) for each in pane.prose.sections} == {2}
    explained = user.pane("Summary", "Explain")
    assert explained.scope.values()["topic"] == "Mine"
    user.fill(user.pane("Summary", "Summary").form, query="honey")
    assert [len(each.summary.sentences) for each in pane.prose.sections] == [5]
    user.workspace.undo()
    user.settle()
    user.fill(pane.scope, scope="corpus")
    assert [each.heading for each in pane.prose.sections] == [""]


def test_other_views_use_edited_topics_but_do_not_find_them(user, tmp_path):
    user.add("posts", posts(12))
    views = ("Corpus", "Documents"), ("Network", "Nodes"), ("Terms", "Keyness"), ("Terms", "Plots")
    documents, nodes, keyness, plots = (user.pane(*view) for view in views)
    user.pane("Summary", "Summary")
    drawing = user.pane("Network", "Drawing")
    assert Subject(user.workspace).topics_if_found() is None

    user.fill(drawing.form, colour="topic")
    topics = edit_topics(user)
    colouring = drawing.canvas.scene.colouring
    assert list(colouring.names) == list(topics.groups)
    assert colouring.own[0] == "#123456"
    assert np.array_equal(colouring.groups < 0, topics.membership == 1)

    wanted = [None if number == 1 else topics.names[number] for number in topics.membership]
    for view, pane in zip(views, (documents, nodes), strict=False):
        user.pane(*view)
        assert list(pane.table.model.table["topic"]) == wanted
    user.fill(user.pane("Terms", "Keyness").form, target="topic")
    assert list(keyness.form.fields["topic"].choices) == list(topics.groups)
    assert keyness.table.model.table["term"][0] in topics.terms(0)["term"]
    user.fill(user.pane("Terms", "Plots").form, by="/topics")
    assert set(plots.table.model.table["group"]) == set(topics.groups)

    user.choose_file(tmp_path / "posts.graphml")
    user.command("export_network")
    assert list(clair.read_network(tmp_path / "posts.graphml").node_attributes["topic"]) == wanted
    user.choose_file(tmp_path / "posts.csv")
    user.press("Export…", user.command("export_corpus"))
    assert (tmp_path / "posts.csv").read_text().count("Mine") == wanted.count("Mine")
    user.choose_file(tmp_path / "report.html")
    user.press("Export…", user.command("export_report"))
    page = (tmp_path / "report.html").read_text()
    assert page.count("<h3>Topics</h3><iframe") == page.count("<h3>Topics</h3>") == 1
    user.command("use_topics_as_labels")
    assert [each.label for each in user.workspace.state.items["posts by topic"]] == wanted


def test_communities_are_named_on_the_drawing_and_no_label_is_a_file_number(user):
    user.add("posts", posts(12))
    scene = user.pane("Network", "Drawing").canvas.scene
    assert not any(name.isdigit() for name in scene.names)
    assert [area.name for area in scene.colouring.areas][:4] == list(
        Subject(user.workspace).communities().names[:4]
    )


@needs_meaning
def test_links_and_hits_by_meaning_explain_themselves(user):
    texts = ["The doctor examined her patient.", "A physician treats illness.", "Bread is baked.", "Goals!"]
    user.add("notes", clair.Corpus.from_texts(texts))
    drawing = user.pane("Network", "Drawing")
    assert not len(drawing.canvas.scene.sources)
    user.press("Use meaning")
    assert (drawing.canvas.scene.sources[0], drawing.canvas.scene.targets[0]) == (0, 1)
    user.workspace.select(["1", "2"], edge=True)
    user.settle()
    assert user.window.inspector.terms.model.table["resembles"][0] == "physician"
    search = user.pane("Terms", "Search")
    user.fill(search.form, meaning=True)
    user.press("More Like This")
    assert search.table.model.table["related"][0].startswith("doctor ≈ physician")


def test_without_the_extra_the_network_says_how_to_get_it(user, monkeypatch):
    def missing():
        raise clair.ClairError(meaning.HOW_TO_INSTALL)

    monkeypatch.setattr(meaning, "_installed_model", missing)
    user.add("posts", posts(3))
    drawing = user.pane("Network", "Drawing")
    user.press("Use meaning")
    assert "pip install" in drawing.notice.text.text()
    user.press("Compare by Words Only")
    assert drawing.ready
